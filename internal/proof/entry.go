package proof

// entryKind says how an entry comes to hold.
type entryKind string

const (
	kindRow        entryKind = "row"
	kindStated     entryKind = "stated"
	kindRule       entryKind = "rule"
	kindCases      entryKind = "cases"
	kindAssumption entryKind = "assumption"
	kindCondition  entryKind = "condition"
	kindAbsent     entryKind = "absent"
	kindAggregate  entryKind = "aggregate"
	kindMatch      entryKind = "match"
	kindEquality   entryKind = "equality"
)

// entry is a step as users see it, with no trace of helper predicates. Its tags are the JSON format.
type entry struct {
	ID   int       `json:"id"`
	Kind entryKind `json:"kind"`
	// Facts are the conclusions that the proof uses. There are none if the step is a contradiction,
	// or a split that concludes just a part of an axiom.
	Facts         []string    `json:"facts,omitempty"`
	Contradiction bool        `json:"contradiction,omitempty"`
	Warning       bool        `json:"warning,omitempty"`
	Times         int         `json:"times,omitempty"` // that a match counts
	More          int         `json:"more,omitempty"`  // matches of an aggregate that are not listed
	Source        string      `json:"source,omitempty"`
	Case          int         `json:"case,omitempty"` // that an assumption belongs to
	Rule          *citation   `json:"rule,omitempty"`
	Substitution  []binding   `json:"substitution,omitempty"`
	Cases         []shownCase `json:"cases,omitempty"`
	grounds
	// named is the part of the substitution that the rule's author named, in the author's spelling.
	named []binding
}

// grounds is what an entry or a case rests on, once the hidden steps are spliced out.
type grounds struct {
	Invents  []invention `json:"invents,omitempty"`
	AlsoUses []citation  `json:"alsoUses,omitempty"` // the other axioms of the hidden steps
	Premises []int       `json:"premises,omitempty"`
	// asWritten is Invents, with the variables in the author's spelling.
	asWritten []invention
}

type shownCase struct {
	Number  int      `json:"number"`
	Assumes []string `json:"assumes,omitempty"`
	grounds
}

// citation names a rule.
type citation struct {
	// Text is the rule in DLGP, with the variables of the substitution. There is none if it mentions a helper.
	Text string `json:"text,omitempty"`
	// Written is the rule or axiom as its author wrote it.
	Written string `json:"written,omitempty"`
	Label   string `json:"label,omitempty"`
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
}

type binding struct {
	Variable string `json:"variable"`
	Value    string `json:"value"`
}

type invention struct {
	Value    string   `json:"value"`
	Variable string   `json:"variable"`
	SuchThat []string `json:"suchThat,omitempty"`
}
