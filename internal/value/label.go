package value

// Label names the type for people. Where no database has named it, it uses PostgreSQL's word.
func (t Type) Label() string {
	if t.Kind == Tag {
		return "tag"
	}
	return postgres{}.TypeName(t)
}
