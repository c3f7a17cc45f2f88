package plan

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// keptLayout changes whenever the same program would be kept in another way.
const keptLayout = 1

// Fingerprint is the same for two plans only if what one has kept is what the other would keep.
func (u *Upkeep) Fingerprint() string {
	hash := sha256.New()
	fmt.Fprintln(hash, keptLayout, u.Engine, u.keptFor)
	numbers := map[*datalog.Relation]int{}
	for i, r := range u.Program.Relations() {
		numbers[r] = i
		u.describeRelation(hash, r)
	}
	for _, r := range u.Program.Rules {
		atoms := append([]datalog.Atom{r.Head}, r.Body...)
		variables := datalog.Variables(atoms...)
		for _, a := range atoms {
			fmt.Fprintf(hash, "%d %t %q", numbers[a.Relation], a.Not, patternOf(a, variables))
		}
		fmt.Fprintln(hash)
	}
	for _, publication := range u.publications {
		fmt.Fprintf(hash, "%q %q\n", publication.Table.Name, publication.Table.ColumnNames())
		for _, o := range publication.Result.Outputs {
			fmt.Fprintf(hash, "%q %d %d %q\n", o.Predicate.Name, numbers[o.Relation], o.Tag, lists.Map(o.Shapes, describeShape))
		}
	}
	return hex.EncodeToString(hash.Sum(nil))
}

func (u *Upkeep) describeRelation(w io.Writer, r *datalog.Relation) {
	fmt.Fprintf(w, "%q %q\n", r.Name, lists.Map(r.Types, u.describeType))
	if r.Condition != nil {
		fmt.Fprintf(w, "%q %d\n", datalog.Atom{Relation: r, Args: datalog.Numbered(r.Arity)}, r.Condition.Typing)
	}
	for _, a := range r.Aggregates {
		fmt.Fprintln(w, a.Column, a.Function, u.describeType(a.Of))
	}
	for _, row := range r.Rows {
		fmt.Fprintf(w, "%q\n", lists.Map(row, logic.Term.String))
	}
	for _, v := range r.Values {
		fmt.Fprintf(w, "%q %q %t %q", r.Table.SQL, describeShape(v.Shape), v.Shown, u.describeType(v.As))
		for _, i := range v.Columns {
			c := r.Table.Columns[i]
			fmt.Fprintf(w, "%q %q %t %d %v\n", c.Name, u.describeType(c.Type), c.NotNull, c.Read, c.Collation)
		}
	}
}

func (u *Upkeep) describeType(t value.Type) string {
	if t.Kind == value.Unknown {
		return ""
	}
	return fmt.Sprint(t.Kind, u.Engine.TypeName(t), t == value.MomentText, value.DefinitionOf(t).Members)
}

func describeShape(s *datalog.Shape) string {
	if s == nil {
		return ""
	}
	return fmt.Sprintf("%#v", *s)
}

// memo is what a later run needs to know of the kept tables, and could find out only by reading them.
type memo struct {
	// Tables follows Upkeep.kept, and Profiles Upkeep.relations.
	Tables   []tableMemo
	Profiles []*profile
}

type tableMemo struct {
	Rows int64
	// Indexes has the columns of each.
	Indexes [][]int `json:",omitempty"`
}

// profile is the size of a relation as it was last measured. Joins are planned by it until the relation has outgrown it.
type profile struct {
	Rows float64
	// Spreads has those that have been asked for, by their columns.
	Spreads map[string]catalog.Spread
	// sample is set once this run has taken one.
	sample *size
}

// profiled returns the size to plan by. It samples the table only for what the profile lacks.
func (u *Upkeep) profiled(r *datalog.Relation) size {
	const few = 100
	if !hasOwnTable(r) {
		return guess(r)
	}
	own, rows := u.profiles[r], float64(u.rows[u.tableOf(r)])
	if own == nil || rows > few+outgrown*own.Rows {
		own = &profile{Rows: rows, Spreads: map[string]catalog.Spread{}}
		u.profiles[r] = own
	}
	return size{max(1, own.Rows), func(positions []int) catalog.Spread {
		key := fmt.Sprint(positions)
		if _, isKnown := own.Spreads[key]; !isKnown {
			own.Spreads[key] = u.sampledAtRandom(r, own).spread(positions)
		}
		return own.Spreads[key]
	}}
}

// sampledAtRandom reads the whole table. Its first rows would hide a frequent value, and those are the ones
// that changes lead to.
func (u *Upkeep) sampledAtRandom(r *datalog.Relation, own *profile) size {
	if own.sample == nil {
		t := u.tableOf(r)
		rows := ofTable(t, "t").first(r.Arity)
		if oneIn := u.rows[t] * 9 / 10 / catalog.SampleSize; oneIn > 1 {
			random := map[value.Engine]string{value.Postgres: "random() * {0} < 1", value.SQLite: "random() % {0} = 0"}
			rows = rows.where(sqltree.Test(random[u.Engine], sqltree.Int(int(oneIn))))
		}
		statistics := catalog.Statistics{Rows: float64(u.rows[t]), Sample: u.sample(rows.input, rows.values)}
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(statistics.Sample), reflect.Swapper(statistics.Sample))
		own.sample = &size{statistics.Rows, statistics.Spread}
	}
	return *own.sample
}

// Memo returns what the next Update is to be given.
func (u *Upkeep) Memo() string {
	indexes := map[*Table][][]int{}
	for _, index := range u.indexes {
		indexes[index.Table] = append(indexes[index.Table], index.columns)
	}
	text, _ := json.Marshal(memo{ // it has only finite numbers
		Tables:   lists.Map(u.kept, func(t *Table) tableMemo { return tableMemo{Rows: u.rows[t], Indexes: indexes[t]} }),
		Profiles: lists.Map(u.relations, func(r *datalog.Relation) *profile { return u.profiles[r] }),
	})
	return string(text)
}

func (u *Upkeep) recall(text string) error {
	var m memo
	if json.Unmarshal([]byte(text), &m) != nil || len(m.Tables) != len(u.kept) || len(m.Profiles) != len(u.relations) {
		return &Recompute{"the record of what was kept cannot be read"}
	}
	for i, t := range u.kept {
		u.rows[t] = m.Tables[i].Rows
		for _, columns := range m.Tables[i].Indexes {
			u.indexes = append(u.indexes, u.newIndex(t, columns))
		}
	}
	for i, r := range u.relations {
		u.profiles[r] = m.Profiles[i]
	}
	return nil
}

// keptIndexName depends only on the table and the columns.
func keptIndexName(t *Table, columns []int) string {
	digest := sha256.Sum256(fmt.Append(nil, t.Kind, " ", t.Name, " ", columns))
	return fmt.Sprintf("rewrite_sql_%sindex_%x", KeptPrefix(t.Target), digest[:6])
}
