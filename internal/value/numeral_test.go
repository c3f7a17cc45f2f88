package value_test

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/valuetest"
	"github.com/rewritesql/rewrite-sql/logic"
)

func TestMain(m *testing.M) { valuetest.Main(m) }

func TestCanonical(t *testing.T) {
	for written, want := range map[string]string{
		"+007 int": "7", "-0 integer": "0", "-.50 decimal": "-0.5", "100.00 decimal": "100", "1e3 double": "1000",
		"5E-5 double": "0.00005", "-0e0 double": "0", "0.1 float": "0.1", "16777217 float": "16777216", "1e999 double": "INF",
		"+INF float": "INF", "NaN double": "NaN", "1e23 double": "100000000000000000000000",
		"4.611686018427388e18 double": "4611686018427387904", "1 boolean": "true", "1e3 integer": "1e3", "007 string": "007",
	} {
		text, datatype, _ := strings.Cut(written, " ")
		if got := value.Canonical(logic.Typed(text, logic.XSD+datatype)); got.Text != want {
			t.Errorf("%s is %s, want %s", written, got, want)
		}
	}
}

// awkwardFloats returns those at the edges of each way to spell one, and others of every size and length.
func awkwardFloats(k value.Kind) []float64 {
	floats := []float64{
		0, math.Copysign(0, -1), 1, 0.1, 0.30000000000000004, 0.00005, 0.0001, 1234567, 52.52000812345678, 52.52000812345679,
		1e14 + 0.5, 1e15 + 0.5, 1e15, 1 << 53, 1 << 62, 1 << 63, 1e22, 1e23, math.MaxFloat32, math.SmallestNonzeroFloat32,
		math.MaxFloat64, math.SmallestNonzeroFloat64, math.Inf(1),
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 400 {
		floats = append(floats, math.Float64frombits(random.Uint64N(0x7ff<<52)), random.Float64()*1000, float64(random.IntN(1e6))/100)
	}
	var all []float64
	for _, f := range floats {
		if k == value.Real {
			f = float64(float32(f))
		}
		all = append(all, f, -f)
	}
	return all
}

// TestFloatsHaveOneSpelling checks that SQL spells a float as Go does, and that this reads back as the float.
func TestFloatsHaveOneSpelling(t *testing.T) {
	for _, db := range valuetest.Databases(t) {
		kinds := []value.Kind{value.Double}
		if db.Engine == value.Postgres {
			kinds = append(kinds, value.Real)
			execute(t, db, "SET extra_float_digits = -10")
		}
		for _, k := range kinds {
			floats, bits := awkwardFloats(k), map[value.Kind]int{value.Real: 32, value.Double: 64}[k]
			column := value.Expr{SQL: sqltree.Column("", "x"), Type: value.Type{Kind: k}}
			execute(t, db, "DROP TABLE IF EXISTS f; CREATE TEMP TABLE f (n integer, x "+db.Engine.TypeName(column.Type)+")")
			for n, f := range floats {
				execute(t, db, "INSERT INTO f VALUES ($1, $2)", n, f)
			}
			texts, forms := selectAll(t, db, db.Engine.Text(column)), selectAll(t, db, db.Engine.Lexical(column))
			for n, f := range floats {
				spelling := value.SpellFloat(f, k)
				for _, text := range []string{spelling, texts[n], forms[n]} {
					if back, _ := strconv.ParseFloat(text, bits); back != f || !value.DoubleRank.Has(text) {
						t.Errorf("%s: %v is spelled %s", db.Name, f, text)
					}
				}
				if digits := strings.Trim(strings.Replace(spelling, ".", "", 1), "-0"); db.Engine == value.SQLite && len(digits) >= 17 {
					continue // SQLite rounds twice
				}
				inGo := value.Forms(value.NumberTerm(spelling), logic.XSD+"double")
				if texts[n] != spelling || k == value.Double && forms[n] != inGo[len(inGo)-1].Text {
					t.Errorf("%s: %v is %s and %s in SQL, but %v in Go", db.Name, f, forms[n], texts[n], inGo)
				}
			}
		}
	}
}

func execute(t *testing.T, db valuetest.Database, statement string, args ...any) {
	t.Helper()
	if _, err := db.ExecContext(t.Context(), statement, args...); err != nil {
		t.Fatalf("%s: %s %v: %v", db.Name, statement, args, err)
	}
}

func selectAll(t *testing.T, db valuetest.Database, e *sqltree.Expr) []string {
	t.Helper()
	rows, err := db.QueryContext(t.Context(), "SELECT "+valuetest.Print(e)+" FROM f ORDER BY n")
	if err != nil {
		t.Fatalf("%s: %v", db.Name, err)
	}
	defer rows.Close()
	var texts []string
	for rows.Next() {
		texts = append(texts, "")
		if err := rows.Scan(&texts[len(texts)-1]); err != nil {
			t.Fatal(err)
		}
	}
	if err := rows.Err(); err != nil {
		t.Fatalf("%s: %v", db.Name, err)
	}
	return texts
}
