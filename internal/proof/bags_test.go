package proof

import (
	"strings"
	"testing"
)

func expectBags(t *testing.T, q question, want string) {
	t.Helper()
	var got strings.Builder
	if err := q.prove(t).Bags().WriteText(&got); err != nil {
		t.Fatal(err)
	}
	if "\n"+got.String() != want {
		t.Errorf("got\n%s\nwant%s", &got, want)
	}
}

// The tree-like chase of the thesis's section 4.3.
func TestBags(t *testing.T) {
	expectBags(t, ask(t, `t(X1, Y1, Y2) :- r(X1).
		u(X1, X2, Y) :- t(X1, X2, X3).
		p(X1), v(X1, X2) :- u(X1, X2, X3).
		m(X1) :- t(X1, X2, X3), v(X1, X2), s(X1).`, "r(c). s(c).", "m(c)"), `
bag 0: the database's values
│  r(c)    table r
│  s(c)    table s
│  4. m(c)    test.dlgp:4, from bag 1
└─ bag 1: invents value#1, value#2 for c
   │  1. t(c, value#1, value#2)    test.dlgp:1
   │  3. v(c, value#1)    test.dlgp:3, from bag 2
   └─ bag 2: invents value#3 for c, value#1
         2. u(c, value#1, value#3)    test.dlgp:2
`)
}

func TestBagsSayWhichCasesAFactRestsOn(t *testing.T) {
	expectBags(t, campus(t), `
bag 0: the database's values
│  graduate(ann)    table graduate
│  badge(ann, NULL)    table badge
│  open(campus)    test.dlgp:6
│  2. student(ann)    test.dlgp:2, from bag 1
│  3. staff(ann)    test.dlgp:3, assumed in case 1
│  4. contradiction    test.dlgp:4, in case 1
│  6. guest(ann)    test.dlgp:5, from bag 2, in case 2
│  7. guest(ann)    test.dlgp:3, in every case
├─ bag 1: invents course#1 for ann
│     1. takes(ann, course#1)    test.dlgp:1
│     1. course(course#1)    test.dlgp:1
└─ bag 2: invents value#1 for ann
      5. host(ann, value#1)    test.dlgp:3, assumed in case 2
`)
}
