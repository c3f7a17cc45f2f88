package logic

// Quote returns r as its author wrote it, after its label. An OWL axiom is its label alone.
// A rule that nobody wrote is in DLGP.
func (r *Rule) Quote() string {
	switch {
	case r.IsAxiom():
		return "[" + r.Label + "]"
	case r.Text == "":
		return labelled(r.Label, r.String())
	}
	return labelled(r.Label, r.Text)
}

func labelled(label, text string) string {
	if label == "" {
		return text
	}
	return "[" + label + "] " + text
}

// IsAxiom reports whether r translates an OWL axiom, so that its variables are not the author's.
func (r *Rule) IsAxiom() bool { return r.Text != "" && r.Text == r.Label }
