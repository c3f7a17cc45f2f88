package main

import (
	"fmt"
	"go/format"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/txtar"
)

const preface = `The Go API that outside modules can use, as written by: go run ./internal/apicheck -renew
Do not edit it. A type with a lower-case name is an internal one whose values they can get: it may move or
be renamed, and keeps its fields and methods. A name marked "exempt" needs a value that they cannot get.

`

// describe returns a Go file for each package, under its import path, that declares what can be used of it.
func describe(public []*types.Package) (*txtar.Archive, error) {
	r := newReach(public)
	archive := &txtar.Archive{Comment: []byte(preface)}
	for _, p := range public {
		s := &stub{reach: r, pkg: p, imports: map[string]bool{}}
		source, err := format.Source(s.source())
		if err != nil {
			return nil, fmt.Errorf("describing %s: %w", p.Path(), err)
		}
		archive.Files = append(archive.Files, txtar.File{Name: p.Path(), Data: source})
	}
	return archive, nil
}

// stub writes the declarations of one package, without bodies. Internal types become unexported
// ones of that package, which apidiff matches by where they occur and not by their names.
type stub struct {
	*reach
	pkg     *types.Package
	body    strings.Builder
	imports map[string]bool
	// hidden lists the types without a public name that have been mentioned.
	hidden []*types.TypeName
}

func (s *stub) printf(format string, args ...any) { fmt.Fprintf(&s.body, format, args...) }

func (s *stub) source() []byte {
	for _, object := range exported(s.pkg) {
		s.declare(object)
	}
	for i := 0; i < len(s.hidden); i++ { // declaring one may mention more
		s.declareType(s.nameOf(s.hidden[i]), s.hidden[i])
	}
	source := fmt.Appendf(nil, "package %s\n\n", s.pkg.Name())
	for _, path := range slices.Sorted(maps.Keys(s.imports)) {
		source = fmt.Appendf(source, "import %q\n", path)
	}
	return fmt.Appendf(source, "\n%s", &s.body)
}

func (s *stub) declare(object types.Object) {
	if !s.canUse(object) {
		s.printf("\n// exempt: %s\n\n", object.Name())
		return
	}
	switch object := object.(type) {
	case *types.Const:
		ofType := ""
		if basic, ok := object.Type().(*types.Basic); !ok || basic.Info()&types.IsUntyped == 0 {
			ofType = s.spell(object.Type())
		}
		s.printf("const %s %s = %s\n", object.Name(), ofType, object.Val().ExactString())
	case *types.Var:
		s.printf("var %s %s\n", object.Name(), s.spell(object.Type()))
	case *types.Func:
		s.printf("func %s\n", s.signature(object))
	case *types.TypeName:
		s.declareType(object.Name(), object)
	}
}

func (s *stub) declareType(name string, object *types.TypeName) {
	t, isNamed := types.Unalias(object.Type()).(*types.Named)
	if !isNamed || object.IsAlias() && s.names[t.Obj()] != object {
		s.printf("\ntype %s = %s\n", name, s.spell(types.Unalias(object.Type())))
		return
	}
	var parameters, arguments []string
	for parameter := range t.TypeParams().TypeParams() {
		parameters = append(parameters, parameter.String()+" "+s.spell(parameter.Constraint()))
		arguments = append(arguments, parameter.String())
	}
	s.printf("\ntype %s%s ", name, bracketed(parameters))
	switch underlying := t.Underlying().(type) {
	case *types.Interface:
		s.interfaceBody(t)
		return
	case *types.Struct:
		s.structBody(name, t)
	default:
		s.printf("%s\n", s.spell(underlying))
	}
	for _, method := range methods(t) {
		receiver := name + bracketed(arguments)
		if types.NewMethodSet(t).Lookup(nil, method.Name()) == nil {
			receiver = "*" + receiver
		}
		if s.canUse(method) {
			s.printf("func (%s) %s\n", receiver, s.signature(method))
		} else {
			s.printf("\n// exempt: %s.%s\n\n", name, method.Name())
		}
	}
	s.printf("\n")
}

func bracketed(list []string) string {
	if len(list) == 0 {
		return ""
	}
	return "[" + strings.Join(list, ", ") + "]"
}

func (s *stub) interfaceBody(t types.Type) {
	s.printf("interface {\n")
	for _, method := range methods(t) {
		if s.canUse(method) || !isSealed(t) { // an implementation needs them all
			s.printf("%s\n", s.signature(method))
		} else {
			s.printf("// exempt: %s\n", method.Name())
		}
	}
	if isSealed(t) {
		s.printf("sealed()\n")
	}
	s.printf("}\n\n")
}

// structBody writes the struct's own fields, and then embeds a type that has the promoted ones: a
// literal cannot set those, so apidiff must be able to tell them apart.
func (s *stub) structBody(name string, t types.Type) {
	declared := slices.Collect(t.Underlying().(*types.Struct).Fields())
	var own, promoted string
	for _, field := range fields(t) {
		line := "// exempt: " + field.Name() + "\n"
		if s.canUse(field) {
			line = field.Name() + " " + s.spell(field.Type()) + "\n"
		}
		if slices.Contains(declared, field) {
			own += line
		} else {
			promoted += line
		}
	}
	if !types.Comparable(t) {
		own += "_ func() // not comparable\n"
	}
	if promoted == "" {
		s.printf("struct {\n%s}\n", own)
		return
	}
	s.printf("struct {\n%[1]spromotedTo%[2]s\n}\ntype promotedTo%[2]s struct {\n%[3]s}\n", own, name, promoted)
}

func (s *stub) signature(function *types.Func) string {
	return function.Name() + strings.TrimPrefix(s.spell(function.Signature()), "func")
}

var QualifiedName = regexp.MustCompile(`«(.+?)»\.(\w+)`)

// spell returns a type as the stub writes it.
func (s *stub) spell(t types.Type) string {
	scopes := map[string]*types.Scope{}
	text := types.TypeString(t, func(p *types.Package) string {
		scopes[p.Path()] = p.Scope()
		return "«" + p.Path() + "»"
	})
	return QualifiedName.ReplaceAllStringFunc(text, func(qualified string) string {
		parts := QualifiedName.FindStringSubmatch(qualified)
		return s.nameOf(scopes[parts[1]].Lookup(parts[2]).(*types.TypeName))
	})
}

// nameOf returns the stub's name for a type, and sees to its import or declaration.
func (s *stub) nameOf(name *types.TypeName) string {
	if public := s.names[name]; public != nil {
		name = public
	}
	switch {
	case s.isHidden(name) || s.isOurs(name) && !s.canUse(name): // an exempt type is not declared under its name
		if !slices.Contains(s.hidden, name) {
			s.hidden = append(s.hidden, name)
		}
		return name.Pkg().Name() + name.Name()
	case name.Pkg() == s.pkg:
		return name.Name()
	}
	s.imports[name.Pkg().Path()] = true
	return name.Pkg().Name() + "." + name.Name()
}
