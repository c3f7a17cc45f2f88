package dlgp

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/syntax/ruletext"
	"github.com/rewritesql/rewrite-sql/logic"
)

// formula reads a head or a body, as a disjunction of conjunctions:
//
//	disjunction = conjunction { "|" conjunction }
//	conjunction = part { "," part }
//	part        = literal | "(" disjunction ")" | "[" part { "," part } "]"
//
// Square brackets are DLGP+'s way to write a disjunction.
func (p *parser) formula() [][]logic.Atom {
	p.atoms, p.alternatives = p.atoms[:0], p.alternatives[:0]
	for more := true; more; more = p.Accept("|") {
		p.conjunction(0)
	}
	for i, conjunction := range p.alternatives {
		p.alternatives[i] = p.atomSlab.Copy(conjunction...)
	}
	return p.alternativeSlab.Copy(p.alternatives...)
}

// conjunction reads parts, and pushes the alternatives that they multiply out to.
func (p *parser) conjunction(depth int) {
	start, first := p.Skip(), len(p.atoms)
	var product [][]logic.Atom // of the parts up to the last group; later atoms lie on the stack
	for more := true; more; more = p.Accept(",") {
		if !p.atGroup() {
			p.atoms = append(p.atoms, p.literal())
			continue
		}
		product = p.multiply(start, product, [][]logic.Atom{p.atoms[first:]})
		product = p.multiply(start, product, p.group(depth+1))
		first = len(p.atoms)
	}
	if product == nil {
		p.alternatives = append(p.alternatives, p.atoms[first:])
	} else {
		p.alternatives = append(p.alternatives, p.multiply(start, product, [][]logic.Atom{p.atoms[first:]})...)
	}
}

// atGroup reports whether brackets come next that are not those of a condition, as in (A + B) / 2 > C.
func (p *parser) atGroup() bool {
	if c := p.Peek(); c != '(' {
		return c == '['
	}
	start := p.mark()
	_, isCondition := p.attempt(p.condition)
	p.rewind(start)
	return !isCondition
}

// multiply returns the conjunction of two disjunctions. A nil left side stands for "true".
func (p *parser) multiply(at int, left, right [][]logic.Atom) [][]logic.Atom {
	if left == nil {
		return right
	}
	if ruletext.Size(left)*len(right)+ruletext.Size(right)*len(left) > limits.Atoms {
		p.Failf(at, "%w", ruletext.ErrMultiplied)
		return nil
	}
	var product [][]logic.Atom
	for _, l := range left {
		for _, r := range right {
			product = append(product, slices.Concat(l, r))
		}
	}
	return product
}

// group reads a part in round or square brackets.
func (p *parser) group(depth int) [][]logic.Atom {
	if depth > limits.Nesting {
		p.Failf(p.Offset, "brackets are nested deeper than the limit of %d levels", limits.Nesting)
		return nil
	}
	first, closing := len(p.alternatives), ")"
	if p.Accept("(") {
		for more := true; more; more = p.Accept("|") {
			p.conjunction(depth)
		}
	} else {
		closing = "]"
		for more := p.Accept("["); more; more = p.Accept(",") {
			if p.atGroup() {
				inner := p.group(depth + 1)
				p.alternatives = append(p.alternatives, inner...)
			} else {
				p.alternatives = append(p.alternatives, []logic.Atom{p.literal()})
			}
		}
	}
	if !p.Accept(closing) {
		p.expectedAfterValue("',' or '" + closing + "'")
	}
	group := slices.Clone(p.alternatives[first:])
	p.alternatives = p.alternatives[:first]
	return group
}

// atom reads the arguments of the predicate whose name stands at start.
func (p *parser) atom(start int, name logic.Term) logic.Atom {
	if p.Peek() != '(' && p.Peek() != '{' {
		p.expectedAfterValue("'(' after " + strings.TrimSpace(p.File.Text[start:min(p.Offset, start+maxQuoted)]))
		return logic.Atom{}
	}
	if name.IsVar() {
		name.Text = p.resolve(name.Text) // only a predicate can stand here, whatever its case
	}
	if p.Peek() == '{' {
		return p.namedAtom(name.Text)
	}
	args := p.arguments()
	return logic.Atom{Predicate: predicate(name.Text, len(args)), Args: args}
}

// maxQuoted bounds how much of the input an error repeats, in bytes.
const maxQuoted = 200

func predicate(name string, arity int) logic.Predicate {
	name, helper := strings.CutPrefix(name, logic.HelperNamespace)
	return logic.Predicate{Name: name, Arity: arity, Helper: helper}
}

// arguments reads the list of terms whose '(' comes next.
func (p *parser) arguments() []logic.Term {
	const maxRemembered = 1 << 12
	start, anonymous, aggregates := p.Offset, p.anonymous.used, len(p.aggregates)
	rest := p.File.Text[start:]
	written := rest[:strings.IndexByte(rest, ')')+1]
	if args, known := p.argumentLists[written]; known {
		p.Offset += len(written)
		return args
	}
	p.Offset++
	p.terms = p.terms[:0]
	hasVariable := false
	for more := p.Peek() != ')'; more; more = p.Accept(",") {
		if len(p.terms) == limits.Arity {
			p.Failf(start, "%w", ruletext.ErrArity)
		}
		t := p.argument(len(p.terms))
		p.terms, hasVariable = append(p.terms, t), hasVariable || t.IsVar()
	}
	p.closeArguments(")")
	args := p.termSlab.Copy(p.terms...)
	if hasVariable && p.Offset == start+len(written) && p.anonymous.used == anonymous && len(p.aggregates) == aggregates {
		if len(p.argumentLists) == maxRemembered {
			clear(p.argumentLists)
		}
		p.argumentLists[written] = args
	}
	return args
}

// closeArguments reads the bracket that ends a list of arguments, or says what keeps it from closing here.
func (p *parser) closeArguments(bracket string) {
	switch {
	case p.Accept(bracket):
	case p.Peek() == '(':
		p.Failf(p.Offset, "function terms are not supported; to compute a value, add V = expression to the body")
	case p.atOperator():
		p.Failf(p.Offset, "an argument is a variable or a constant; to compute one, add V = expression to the body")
	default:
		p.Expected("',' or '" + bracket + "'")
	}
}
