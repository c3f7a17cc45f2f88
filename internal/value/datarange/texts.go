package datarange

import (
	"cmp"
	"encoding/binary"
	"errors"
	"regexp/syntax"
	"slices"
	"unicode"

	"github.com/rewritesql/rewrite-sql/logic"
)

// maxStates bounds an automaton, for all its language tags together.
const maxStates = 20_000

var errTooManyStates = errors.New("its patterns and lengths tell too many kinds of text apart")

// amongTexts returns a cell for each state of an automaton that runs all patterns at once, and counts
// characters as far as any length is limited. A listed text is one more pattern.
func (m mentions) amongTexts(space Space) ([]Cell, error) {
	a := &automaton{numbers: map[string]int{}}
	// Any other tag is like one of the unlisted ones, which no tag can be.
	listed, unlisted := []string{""}, []string{}
	for _, v := range m.values {
		a.add(&syntax.Regexp{Op: syntax.OpLiteral, Rune: []rune(v.Text)})
		listed = append(listed, v.Language)
	}
	for _, f := range m.facets {
		for _, p := range f.Patterns {
			a.add(p.tree)
		}
		a.counted = max(a.counted, f.MinLength)
		if f.MaxLength != Unlimited {
			a.counted = max(a.counted, f.MaxLength+1)
		}
		for _, languages := range f.Languages {
			unlisted = append(unlisted, languages+"-?")
		}
	}
	if space == Strings {
		unlisted = append(unlisted, "?")
	}
	tags := slices.Concat(listed, unlisted)
	slices.Sort(tags)
	tags = slices.Compact(tags)
	if !a.build(alphabetOf(space), maxStates/len(tags)) {
		return nil, errTooManyStates
	}

	var cells []Cell
	for _, tag := range tags {
		for _, s := range a.states {
			if space == Hex && len(s.sample)%2 == 1 {
				continue
			}
			cell := Cell{Sample: m.text(space, s.sample, tag), Size: Plenty}
			if slices.Contains(listed, tag) {
				cell.Size = s.size
			}
			cell.Values = func() (values []Value) {
				for _, text := range s.texts() {
					values = append(values, m.text(space, text, tag))
				}
				return values
			}
			cells = append(cells, cell)
		}
	}
	return cells, nil
}

// text returns a value, as it was written if it is listed.
func (m mentions) text(space Space, text, tag string) Value {
	v := Value{Space: space, Text: text, Language: tag, Literal: logic.Term{Kind: logic.Literal, Text: text, Language: tag}}
	if space != Strings {
		v.Literal.Datatype = string(space)
	}
	if i := slices.IndexFunc(m.values, v.equal); i >= 0 {
		return m.values[i]
	}
	return v
}

// span is the characters from first up to, but not including, end.
type span struct{ first, end rune }

func alphabetOf(space Space) []span {
	if space == Hex {
		return []span{{'0', '9' + 1}, {'A', 'F' + 1}}
	}
	return []span{{1, 0xD800}, {0xE000, unicode.MaxRune + 1}}
}

// automaton is deterministic, and each text leads to one of its states.
type automaton struct {
	programs []*syntax.Prog
	// counted is the length from which on only its parity is known.
	counted int
	states  []*state
	numbers map[string]int
}

// thread is an instruction of a program that waits for a character, or has matched.
type thread struct{ program, instruction uint32 }

type state struct {
	threads []thread
	length  int
	// sample is a shortest text that leads here, and size counts all that do.
	sample  string
	size    int
	in, out []edge
}

type edge struct {
	span
	from, to *state
}

func (a *automaton) add(re *syntax.Regexp) {
	program, _ := syntax.Compile(re.Simplify()) // it never fails
	a.programs = append(a.programs, program)
}

func (a *automaton) at(t thread) *syntax.Inst { return &a.programs[t.program].Inst[t.instruction] }

// build makes the states, unless they are more than the limit.
func (a *automaton) build(alphabet []span, limit int) bool {
	var start []thread
	for i, program := range a.programs {
		start = append(start, thread{uint32(i), uint32(program.Start)})
	}
	a.state(start, 0, "")
	for n := 0; n < len(a.states) && len(a.states) <= limit; n++ {
		from := a.states[n]
		for _, s := range a.spans(from, alphabet) {
			var next []thread
			for _, t := range from.threads {
				if in := a.at(t); in.Op != syntax.InstMatch && in.MatchRune(s.first) {
					next = append(next, thread{t.program, in.Out})
				}
			}
			e := edge{s, from, a.state(next, from.length+1, from.sample+string(s.first))}
			from.out, e.to.in = append(from.out, e), append(e.to.in, e)
		}
	}
	a.count()
	return len(a.states) <= limit
}

// state returns the one in which some threads go on.
func (a *automaton) state(pending []thread, length int, sample string) *state {
	if length > a.counted+1 {
		length -= 2
	}
	s := &state{length: length, sample: sample}
	seen := map[thread]bool{}
	for ; len(pending) > 0; pending = pending[1:] {
		t := pending[0]
		if seen[t] {
			continue
		}
		seen[t] = true
		switch in := a.at(t); in.Op {
		case syntax.InstAlt, syntax.InstAltMatch:
			pending = append(pending, thread{t.program, in.Out}, thread{t.program, in.Arg})
		case syntax.InstCapture, syntax.InstNop, syntax.InstEmptyWidth: // a pattern is anchored only at its ends
			pending = append(pending, thread{t.program, in.Out})
		case syntax.InstFail:
		default:
			s.threads = append(s.threads, t)
		}
	}
	slices.SortFunc(s.threads, func(t, u thread) int {
		return cmp.Or(cmp.Compare(t.program, u.program), cmp.Compare(t.instruction, u.instruction))
	})
	key := binary.AppendVarint(nil, int64(length))
	for _, t := range s.threads {
		key = binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(key, t.program), t.instruction)
	}
	if n, isKnown := a.numbers[string(key)]; isKnown {
		return a.states[n]
	}
	a.numbers[string(key)], a.states = len(a.states), append(a.states, s)
	return s
}

// spans cuts the alphabet wherever a thread tells two characters apart.
func (a *automaton) spans(s *state, alphabet []span) []span {
	var cuts []rune
	for _, letters := range alphabet {
		cuts = append(cuts, letters.first, letters.end)
	}
	for _, t := range s.threads {
		in := a.at(t)
		for pair := range slices.Chunk(in.Rune, 2) {
			cuts = append(cuts, pair[0], pair[len(pair)-1]+1)
		}
		if len(in.Rune) == 1 && syntax.Flags(in.Arg)&syntax.FoldCase != 0 { // as [Aa] is compiled
			for other := unicode.SimpleFold(in.Rune[0]); other != in.Rune[0]; other = unicode.SimpleFold(other) {
				cuts = append(cuts, other, other+1)
			}
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	var spans []span
	for i, first := range cuts[:len(cuts)-1] {
		if slices.ContainsFunc(alphabet, func(letters span) bool { return letters.first <= first && first < letters.end }) {
			spans = append(spans, span{first, cuts[i+1]})
		}
	}
	return spans
}

// count sets the sizes, in topological order. A state that this never reaches lies on or after a cycle.
func (a *automaton) count() {
	waiting := map[*state]int{}
	for _, s := range a.states {
		waiting[s] = len(s.in)
	}
	var ready []*state
	if start := a.states[0]; start.in == nil {
		start.size, ready = 1, append(ready, start)
	}
	for ; len(ready) > 0; ready = ready[1:] {
		for _, e := range ready[0].out {
			e.to.size = min(e.to.size+e.from.size*int(e.end-e.first), Plenty)
			if waiting[e.to]--; waiting[e.to] == 0 {
				ready = append(ready, e.to)
			}
		}
	}
	for s, edges := range waiting {
		if edges > 0 {
			s.size = Plenty
		}
	}
}

// texts lists those that lead to a state of a small size.
func (s *state) texts() []string {
	if s.in == nil {
		return []string{""}
	}
	var texts []string
	for _, e := range s.in {
		for _, before := range e.from.texts() {
			for r := e.first; r < e.end; r++ {
				texts = append(texts, before+string(r))
			}
		}
	}
	return texts
}
