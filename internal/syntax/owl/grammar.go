package owl

// A sort is what may stand in one place of the grammar. Its text serves in errors.
type sort string

const (
	axiom       sort = "an axiom"
	entity      sort = "an entity, such as Class(…)"
	class       sort = "a class"
	dataRange   sort = "a data range"
	property    sort = "a property"
	subProperty sort = "a property or a chain"
	annotation  sort = "an annotation property"
	value       sort = "an individual or a literal"
	count       sort = "a number"
	body        sort = "Body(…)"
	head        sort = "Head(…)"
	atom        sort = "an atom"
)

// signature gives a constructor's arguments: first those that it needs, then any number of the sort
// more, or at most one if single is set. Without an op, it is checked but means nothing here.
type signature struct {
	op     Op
	result sort
	needs  []sort
	more   sort
	single bool
}

func takes(op Op, result sort, needs ...sort) signature {
	return signature{op: op, result: result, needs: needs}
}

func (s signature) andAny(more sort) signature {
	s.more = more
	return s
}

func (s signature) andMaybe(last sort) signature {
	s.more, s.single = last, true
	return s
}

// entities gives the sort of each constructor that only says what its one IRI names.
var entities = map[string]sort{
	"Class": class, "Datatype": dataRange, "ObjectProperty": property, "DataProperty": property,
	"AnnotationProperty": annotation, "NamedIndividual": value, "Variable": value,
}

// leaves gives the Op of a bare name in each place where one may stand.
var leaves = map[sort]Op{
	class: Class, dataRange: Datatype, property: Property, subProperty: Property,
	annotation: AnnotationProperty, value: Value,
}

var signatures = map[string]signature{
	"ObjectInverseOf":     takes(InverseOf, property, property),
	"ObjectPropertyChain": takes(Chain, subProperty, property).andAny(property),

	"ObjectIntersectionOf":   takes(IntersectionOf, class).andAny(class),
	"ObjectUnionOf":          takes(UnionOf, class).andAny(class),
	"ObjectComplementOf":     takes(ComplementOf, class, class),
	"ObjectOneOf":            takes(OneOf, class).andAny(value),
	"ObjectSomeValuesFrom":   takes(SomeValuesFrom, class, property, class),
	"ObjectAllValuesFrom":    takes(AllValuesFrom, class, property, class),
	"ObjectHasValue":         takes(HasValue, class, property, value),
	"ObjectHasSelf":          takes(HasSelf, class, property),
	"ObjectMinCardinality":   takes(MinCardinality, class, count, property).andMaybe(class),
	"ObjectMaxCardinality":   takes(MaxCardinality, class, count, property).andMaybe(class),
	"ObjectExactCardinality": takes(ExactCardinality, class, count, property).andMaybe(class),
	"DataSomeValuesFrom":     takes(SomeValuesFrom, class, property, dataRange),
	"DataAllValuesFrom":      takes(AllValuesFrom, class, property, dataRange),
	"DataHasValue":           takes(HasValue, class, property, value),
	"DataMinCardinality":     takes(MinCardinality, class, count, property).andMaybe(dataRange),
	"DataMaxCardinality":     takes(MaxCardinality, class, count, property).andMaybe(dataRange),
	"DataExactCardinality":   takes(ExactCardinality, class, count, property).andMaybe(dataRange),

	"DataIntersectionOf":  takes(IntersectionOf, dataRange).andAny(dataRange),
	"DataUnionOf":         takes(UnionOf, dataRange).andAny(dataRange),
	"DataComplementOf":    takes(ComplementOf, dataRange, dataRange),
	"DataOneOf":           takes(OneOf, dataRange).andAny(value),
	"DatatypeRestriction": takes(DatatypeRestriction, dataRange, dataRange).andAny(value),

	"Declaration":       takes(Declaration, axiom, entity),
	"SubClassOf":        takes(SubClassOf, axiom, class, class),
	"EquivalentClasses": takes(EquivalentClasses, axiom, class).andAny(class),
	"DisjointClasses":   takes(DisjointClasses, axiom, class).andAny(class),
	"DisjointUnion":     takes(DisjointUnion, axiom, class).andAny(class),
	"HasKey":            takes(HasKey, axiom, class).andAny(property),

	"SubObjectPropertyOf":             takes(SubPropertyOf, axiom, subProperty, property),
	"EquivalentObjectProperties":      takes(EquivalentProperties, axiom, property).andAny(property),
	"DisjointObjectProperties":        takes(DisjointProperties, axiom, property).andAny(property),
	"InverseObjectProperties":         takes(InverseProperties, axiom, property, property),
	"ObjectPropertyDomain":            takes(Domain, axiom, property, class),
	"ObjectPropertyRange":             takes(Range, axiom, property, class),
	"FunctionalObjectProperty":        takes(Functional, axiom, property),
	"InverseFunctionalObjectProperty": takes(InverseFunctional, axiom, property),
	"ReflexiveObjectProperty":         takes(Reflexive, axiom, property),
	"IrreflexiveObjectProperty":       takes(Irreflexive, axiom, property),
	"SymmetricObjectProperty":         takes(Symmetric, axiom, property),
	"AsymmetricObjectProperty":        takes(Asymmetric, axiom, property),
	"TransitiveObjectProperty":        takes(Transitive, axiom, property),
	"SubDataPropertyOf":               takes(SubPropertyOf, axiom, property, property),
	"EquivalentDataProperties":        takes(EquivalentProperties, axiom, property).andAny(property),
	"DisjointDataProperties":          takes(DisjointProperties, axiom, property).andAny(property),
	"DataPropertyDomain":              takes(Domain, axiom, property, class),
	"DataPropertyRange":               takes(Range, axiom, property, dataRange),
	"FunctionalDataProperty":          takes(Functional, axiom, property),

	"SameIndividual":                  takes(SameIndividual, axiom, value).andAny(value),
	"DifferentIndividuals":            takes(DifferentIndividuals, axiom).andAny(value),
	"ClassAssertion":                  takes(ClassAssertion, axiom, class, value),
	"ObjectPropertyAssertion":         takes(PropertyAssertion, axiom, property, value, value),
	"DataPropertyAssertion":           takes(PropertyAssertion, axiom, property, value, value),
	"NegativeObjectPropertyAssertion": takes(NegativePropertyAssertion, axiom, property, value, value),
	"NegativeDataPropertyAssertion":   takes(NegativePropertyAssertion, axiom, property, value, value),
	"AnnotationAssertion":             takes(AnnotationAssertion, axiom, annotation, value, value),

	"DatatypeDefinition":       takes(DatatypeDefinition, axiom, dataRange, dataRange),
	"SubAnnotationPropertyOf":  takes("", axiom, annotation, annotation),
	"AnnotationPropertyDomain": takes("", axiom, annotation, value),
	"AnnotationPropertyRange":  takes("", axiom, annotation, value),

	"DLSafeRule":               takes(Rule, axiom, body, head),
	"Body":                     takes(Atoms, body).andAny(atom),
	"Head":                     takes(Atoms, head).andAny(atom),
	"ClassAtom":                takes(ClassAssertion, atom, class, value),
	"DataRangeAtom":            takes(ClassAssertion, atom, dataRange, value),
	"ObjectPropertyAtom":       takes(PropertyAssertion, atom, property, value, value),
	"DataPropertyAtom":         takes(PropertyAssertion, atom, property, value, value),
	"SameIndividualAtom":       takes(SameIndividual, atom, value, value),
	"DifferentIndividualsAtom": takes(DifferentIndividuals, atom, value, value),
	"BuiltInAtom":              takes(BuiltIn, atom, value).andAny(value),
}
