package sqltree

// SortKey is a value to sort by.
type SortKey struct {
	Value      *Expr
	Descending bool
	// Nullable puts NULL before every value, alike on both engines.
	Nullable bool
}

func (k SortKey) expr() *Expr {
	direction := ""
	switch {
	case k.Descending && k.Nullable:
		direction = " DESC NULLS LAST"
	case k.Descending:
		direction = " DESC"
	case k.Nullable:
		direction = " NULLS FIRST"
	}
	return clause("", "", direction, []*Expr{k.Value})
}

func (k SortKey) print(p *printer) { k.expr().print(p) }

// Over applies a call to a window: the rows that agree on the partition, in that order.
func Over(call *Expr, partition []*Expr, order []SortKey) *Expr {
	var clauses, keys []*Expr
	if len(partition) > 0 {
		clauses = append(clauses, clause("PARTITION BY ", ", ", "", partition))
	}
	for _, key := range order {
		keys = append(keys, key.expr())
	}
	if len(keys) > 0 {
		clauses = append(clauses, clause("ORDER BY ", ", ", "", keys))
	}
	return Form("{0} OVER {1}", call, clause("(", " ", ")", clauses))
}

// clause returns a part of a larger form. Neither it nor its members get parentheses.
func clause(open, separator, end string, members []*Expr) *Expr {
	return newExpr(joined(open, separator, end, members), primary, disjunction)
}
