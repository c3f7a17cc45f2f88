package main

import (
	"go/types"
	"slices"
)

// exported returns the exported names of a package.
func exported(p *types.Package) []types.Object {
	var objects []types.Object
	for _, name := range p.Scope().Names() {
		if object := p.Scope().Lookup(name); object.Exported() {
			objects = append(objects, object)
		}
	}
	return objects
}

// methods returns the exported methods that a variable of the type has, promoted ones included.
func methods(t types.Type) []*types.Func {
	if !types.IsInterface(t) {
		t = types.NewPointer(t)
	}
	var found []*types.Func
	for selection := range types.NewMethodSet(t).Methods() {
		if selection.Obj().Exported() {
			found = append(found, selection.Obj().(*types.Func))
		}
	}
	return found
}

// fields returns the exported fields that a variable of the type has, promoted ones included.
func fields(t types.Type) []*types.Var {
	var found []*types.Var
	var seen []*types.Struct
	var visit func(types.Type)
	visit = func(part types.Type) {
		s, isStruct := part.Underlying().(*types.Struct)
		if !isStruct || slices.Contains(seen, s) {
			return
		}
		seen = append(seen, s)
		for field := range s.Fields() {
			selected, _, _ := types.LookupFieldOrMethod(t, true, nil, field.Name())
			if field.Exported() && selected == field {
				found = append(found, field)
			}
			if field.Embedded() {
				visit(pointee(field.Type()))
			}
		}
	}
	visit(t)
	return found
}

// pointee returns what a pointer points to, and any other type as it is.
func pointee(t types.Type) types.Type {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		return pointer.Elem()
	}
	return t
}

// elements returns the types that a pointer, array, slice, channel or map holds.
func elements(t types.Type) []types.Type {
	switch t := t.(type) {
	case *types.Map:
		return []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		return []types.Type{t.Elem()}
	}
	return nil
}

// isSealed reports whether a type is an interface that no other package can implement.
func isSealed(t types.Type) bool {
	i, isInterface := t.Underlying().(*types.Interface)
	return isInterface && len(methods(t)) < i.NumMethods()
}

// isOpaque reports whether another package can write no value of a type but the zero one.
func isOpaque(t types.Type) bool {
	s, isStruct := t.Underlying().(*types.Struct)
	return isSealed(t) || isStruct && s.NumFields() > 0 && len(fields(t)) == 0
}
