package xmltree

import (
	"cmp"
	"encoding/xml"
	"maps"
	"slices"
	"strings"
)

// scope is the namespace declarations that are in force, the innermost first.
type scope struct {
	prefix, namespace string
	outer             *scope
}

func (s *scope) namespaceOf(prefix string) string {
	for ; s != nil; s = s.outer {
		if s.prefix == prefix {
			return s.namespace
		}
	}
	return ""
}

// declared returns the prefix that an attribute declares, if it does.
func declared(a xml.Attr) (prefix string, ok bool) {
	if a.Name.Space == "xmlns" {
		return a.Name.Local, true
	}
	return "", a.Name == xml.Name{Local: "xmlns"}
}

var (
	textEscapes      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#xD;")
	attributeEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#x9;", "\n", "&#xA;", "\r", "&#xD;")
)

// Content returns all that is inside the element as exclusive canonical XML, in which equal trees have
// one text: no empty tags, attributes in order, and each namespace declared where it is first used.
func (e *Element) Content() string {
	decoder := xml.NewDecoder(strings.NewReader(e.inner))
	decoder.Entity = e.entities
	var b strings.Builder
	open := []canonicalScopes{{read: e.scope}}
	for {
		token, err := decoder.RawToken()
		if err != nil { // its end, since the text has been read before
			return b.String()
		}
		switch token := token.(type) {
		case xml.CharData:
			b.WriteString(textEscapes.Replace(string(token)))
		case xml.Comment:
			b.WriteString("<!--" + string(token) + "-->")
		case xml.ProcInst:
			b.WriteString("<?" + strings.TrimSpace(token.Target+" "+string(token.Inst)) + "?>")
		case xml.StartElement:
			open = append(open, open[len(open)-1].writeTag(&b, token))
		case xml.EndElement:
			b.WriteString("</" + qualified(token.Name) + ">")
			open = open[:len(open)-1]
		}
	}
}

// canonicalScopes has the declarations in the file, and those that have been written.
type canonicalScopes struct{ read, written *scope }

// writeTag writes a start tag, and returns the scopes inside it.
func (s canonicalScopes) writeTag(b *strings.Builder, tag xml.StartElement) canonicalScopes {
	var attributes []xml.Attr
	isUsed := map[string]bool{tag.Name.Space: true}
	for _, a := range tag.Attr {
		if prefix, declares := declared(a); declares {
			s.read = &scope{prefix, a.Value, s.read}
			continue
		}
		attributes = append(attributes, a)
		if a.Name.Space != "" {
			isUsed[a.Name.Space] = true
		}
	}
	write := func(name, value string) { b.WriteString(" " + name + `="` + attributeEscapes.Replace(value) + `"`) }
	b.WriteString("<" + qualified(tag.Name))
	for _, prefix := range slices.Sorted(maps.Keys(isUsed)) {
		if namespace := s.read.namespaceOf(prefix); namespace != s.written.namespaceOf(prefix) {
			s.written = &scope{prefix, namespace, s.written}
			write(strings.TrimSuffix("xmlns:"+prefix, ":"), namespace)
		}
	}
	namespaceOf := func(a xml.Attr) string {
		switch a.Name.Space {
		case "":
			return ""
		case "xml":
			return xmlNamespace
		}
		return s.read.namespaceOf(a.Name.Space)
	}
	slices.SortFunc(attributes, func(a, b xml.Attr) int {
		return cmp.Or(cmp.Compare(namespaceOf(a), namespaceOf(b)), cmp.Compare(a.Name.Local, b.Name.Local))
	})
	for _, a := range attributes {
		write(qualified(a.Name), a.Value)
	}
	b.WriteString(">")
	return s
}

func qualified(name xml.Name) string { return strings.TrimPrefix(name.Space+":"+name.Local, ":") }
