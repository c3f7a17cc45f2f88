package deploy

import (
	"slices"
	"strings"
)

// Protected is a table with row security that a view of ours would read.
type Protected struct {
	Table string
	// Through, if set, is a view of the user's that reads the table with the rights of its own owner.
	Through string
}

// Bypasses returns a warning for each way in which readers of the views would get past row security.
func Bypasses(protected []Protected, securityInvoker bool) []string {
	var warnings, direct []string
	for _, p := range protected {
		if p.Through == "" {
			direct = append(direct, p.Table)
			continue
		}
		warnings = append(warnings, "the views bypass the row security of "+p.Table+", even with --security-invoker: "+
			"they read it through "+p.Through+", which has its owner's rights. On PostgreSQL 15 or later, "+
			"ALTER VIEW "+p.Through+" SET (security_invoker = true) gives it the reader's")
	}
	if len(direct) == 0 || securityInvoker {
		return warnings
	}
	return slices.Insert(warnings, 0, "the views bypass the row security of "+strings.Join(direct, ", ")+
		": readers get the rows that the views' owner may see. On PostgreSQL 15 or later, --security-invoker gives them their own")
}

// AreInvokers reports whether views of all these names are installed with security_invoker, which they keep.
func (s Site) AreInvokers(names []string) bool {
	for _, name := range names {
		if !slices.ContainsFunc(s.Views, func(v View) bool { return v.Name == name && v.SecurityInvoker }) {
			return false
		}
	}
	return true
}
