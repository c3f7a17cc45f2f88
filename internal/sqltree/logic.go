package sqltree

import "slices"

// The functions here leave out what their constant operands settle, by SQL's three-valued logic.

// And returns the conjunction of the conditions.
func And(conditions ...*Expr) *Expr { return connect("AND", conjunction, True, False, conditions) }

// Or returns the disjunction of the conditions.
func Or(conditions ...*Expr) *Expr { return connect("OR", disjunction, False, True, conditions) }

func connect(operator string, binds precedence, neutral, decisive *Expr, conditions []*Expr) *Expr {
	conditions = without(conditions, neutral)
	switch {
	case slices.Contains(conditions, decisive):
		return decisive
	case len(conditions) == 0:
		return neutral
	}
	return chain(operator, binds, conditions)
}

func without(exprs []*Expr, unwanted *Expr) []*Expr {
	return slices.DeleteFunc(slices.Clone(exprs), func(e *Expr) bool { return e == unwanted })
}

// Not negates a condition.
func Not(condition *Expr) *Expr {
	switch condition {
	case True:
		return False
	case False:
		return True
	case Null:
		return Null
	}
	return newExpr(template{[]string{"NOT ", ""}, []Node{condition}}, negation, primary)
}

// Coalesce returns the first of the options that is not NULL.
func Coalesce(options ...*Expr) *Expr {
	options = without(options, Null)
	switch len(options) {
	case 0:
		return Null
	case 1:
		return options[0]
	}
	return Call("coalesce", options...)
}

// Arm is one WHEN … THEN … of a CASE. One whose condition is True is its ELSE.
type Arm struct{ When, Then *Expr }

// When returns an arm.
func When(condition, result *Expr) Arm { return Arm{condition, result} }

// Else returns the arm that is always taken.
func Else(result *Expr) Arm { return Arm{True, result} }

// If returns the result where the condition is true, and NULL elsewhere.
func If(condition, result *Expr) *Expr { return Case(When(condition, result)) }

// Case returns the result of the first arm whose condition is true, or NULL.
func Case(arms ...Arm) *Expr {
	arms = slices.DeleteFunc(slices.Clone(arms), func(a Arm) bool { return a.When == False || a.When == Null })
	otherwise := Null
	if i := slices.IndexFunc(arms, func(a Arm) bool { return a.When == True }); i >= 0 {
		arms, otherwise = arms[:i], arms[i].Then
	}
	for len(arms) > 0 && Same(arms[len(arms)-1].Then, otherwise) {
		arms = arms[:len(arms)-1]
	}
	if len(arms) == 0 {
		return otherwise
	}
	if oneLine := caseOf(arms, otherwise, " ", " "); len(arms) == 1 || oneLine.size <= wide {
		return oneLine
	}
	return caseOf(arms, otherwise, "\n  ", "\n")
}

// caseOf returns a CASE with some space before each arm, and before its end.
func caseOf(arms []Arm, otherwise *Expr, beforeArm, beforeEnd string) *Expr {
	var t template
	for _, a := range arms {
		t.parts = append(t.parts, beforeArm+"WHEN ", " THEN ")
		t.nodes = append(t.nodes, a.When, a.Then)
	}
	if otherwise != Null {
		t.parts = append(t.parts, beforeArm+"ELSE ")
		t.nodes = append(t.nodes, otherwise)
	}
	t.parts[0] = "CASE" + t.parts[0]
	t.parts = append(t.parts, beforeEnd+"END")
	return newExpr(t, primary, disjunction)
}
