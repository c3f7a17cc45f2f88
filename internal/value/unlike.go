package value

// NeverEqual reports whether no value of one type equals any of the other. They then meet as text, and
// are spelled too differently. Text, and a type that only the database knows, may be spelled in any way.
func NeverEqual(a, b Type) bool {
	hasFixedSpelling := func(k Kind) bool { return k != Unknown && k != Text && k != Other }
	return hasFixedSpelling(a.Kind) && hasFixedSpelling(b.Kind) && Common(a, b).Kind == Text
}
