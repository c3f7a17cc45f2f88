package main

import (
	"go/types"
	"slices"
)

// reach is what an outside module can use of the public packages. It is the least fixpoint of these rules:
//
//   - A function can be used if the module can supply its receiver and all its arguments. Nil does not count.
//   - It can supply a value that it was given: a result, the argument of a callback, or a part of either.
//     That holds for values of internal types too.
//   - It can supply a value that it can write itself. The zero value of an opaque type does not count
//     if the type has a constructor, nor does a struct without what it embeds.
//
// Both sets only grow, and there are finitely many types, so the search ends.
type reach struct {
	public []*types.Package
	// names has the exported name, if any, that a public package declares for a type, perhaps as an alias.
	names map[*types.TypeName]*types.TypeName
	// constructed holds the types that an exported function returns, whatever it needs.
	constructed map[*types.TypeName]bool
	// given and written hold the types of the values that the module gets, and that it makes.
	given, written map[*types.TypeName]bool
}

func newReach(public []*types.Package) *reach {
	r := &reach{
		public: public, names: map[*types.TypeName]*types.TypeName{}, constructed: map[*types.TypeName]bool{},
		given: map[*types.TypeName]bool{}, written: map[*types.TypeName]bool{},
	}
	var objects []types.Object
	for _, p := range public {
		objects = append(objects, exported(p)...)
	}
	for _, object := range objects {
		r.index(object)
	}
	for known := -1; known < len(r.given)+len(r.written); {
		known = len(r.given) + len(r.written)
		for _, object := range objects {
			if _, isType := object.(*types.TypeName); isType {
				r.write(object.Type())
			} else {
				r.receive(object.Type())
			}
		}
		for name := range r.given {
			r.receiveParts(name.Type())
		}
		for name := range r.written {
			r.writeParts(name.Type())
		}
	}
	return r
}

// index enters an exported name in names or constructed.
func (r *reach) index(object types.Object) {
	switch object := object.(type) {
	case *types.TypeName:
		named, ok := types.Unalias(object.Type()).(*types.Named)
		if ok && (!object.IsAlias() || r.isHidden(named.Obj()) && named.TypeArgs() == nil) {
			r.names[named.Obj()] = object
		}
	case *types.Func:
		for result := range object.Signature().Results().Variables() {
			if named, ok := types.Unalias(pointee(result.Type())).(*types.Named); ok {
				r.constructed[named.Obj()] = true
			}
		}
	}
}

// isOurs reports whether a type is declared in the module.
func (r *reach) isOurs(name *types.TypeName) bool {
	return name.Pkg() != nil && (isInternal(name.Pkg()) || slices.Contains(r.public, name.Pkg()))
}

// isHidden reports whether an outside module has no name for a type.
func (r *reach) isHidden(name *types.TypeName) bool {
	return r.isOurs(name) && r.names[name] == nil && (!name.Exported() || isInternal(name.Pkg()))
}

// canSupply reports whether the module can come by a value of the type.
func (r *reach) canSupply(t types.Type) bool {
	t = types.Unalias(t)
	if named, ok := t.(*types.Named); ok && r.isOurs(named.Obj()) {
		return r.given[named.Obj()] || r.written[named.Obj()] || r.isHidden(named.Obj()) && r.isAssignable(named)
	}
	return !slices.ContainsFunc(elements(t), func(element types.Type) bool { return !r.canSupply(element) })
}

// isAssignable reports whether a hidden type takes values that need no name for it: constants,
// functions, implementations, or composites of types that do have names.
func (r *reach) isAssignable(t *types.Named) bool {
	parts := elements(t.Underlying())
	if s, isStruct := t.Underlying().(*types.Struct); isStruct {
		for field := range s.Fields() {
			if !field.Exported() {
				return false
			}
			parts = append(parts, field.Type())
		}
	}
	if types.IsInterface(t) { // an implementation must name the types in its methods
		for _, method := range methods(t) {
			for _, tuple := range []*types.Tuple{method.Signature().Params(), method.Signature().Results()} {
				for v := range tuple.Variables() {
					parts = append(parts, v.Type())
				}
			}
		}
	}
	return !isSealed(t) && !slices.ContainsFunc(parts, r.holdsHidden)
}

func (r *reach) holdsHidden(t types.Type) bool {
	t = types.Unalias(t)
	if named, ok := t.(*types.Named); ok {
		return r.isHidden(named.Obj())
	}
	return slices.ContainsFunc(elements(t), r.holdsHidden)
}

func (r *reach) canCall(signature *types.Signature) bool {
	for i := range signature.Params().Len() {
		optional := signature.Variadic() && i == signature.Params().Len()-1
		if !optional && !r.canSupply(signature.Params().At(i).Type()) {
			return false
		}
	}
	return true
}

// canUse reports whether the module can use a name. A field or method needs its owner as well.
func (r *reach) canUse(object types.Object) bool {
	if function, ok := object.(*types.Func); ok {
		return r.canCall(function.Signature())
	}
	return r.canSupply(object.Type())
}

// receive records that the module is given a value. If that is a function, it calls it.
func (r *reach) receive(t types.Type) {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if r.isOurs(t.Obj()) {
			r.given[t.Obj()] = true
		}
		for argument := range t.TypeArgs().Types() {
			r.receive(argument)
		}
	case *types.Signature:
		if !r.canCall(t) {
			return
		}
		for parameter := range t.Params().Variables() {
			r.write(parameter.Type())
		}
		for result := range t.Results().Variables() {
			r.receive(result.Type())
		}
	case *types.Struct, *types.Interface:
		r.receiveMembers(t)
	default:
		for _, element := range elements(t) {
			r.receive(element)
		}
	}
}

func (r *reach) receiveParts(t types.Type) {
	r.receive(t.Underlying())
	r.receiveMembers(t)
}

func (r *reach) receiveMembers(t types.Type) {
	for _, field := range fields(t) {
		r.receive(field.Type())
	}
	for _, method := range methods(t) {
		r.receive(method.Type())
	}
}

// write records that the module makes a value, if it can. If that is a function, it gets the arguments.
func (r *reach) write(t types.Type) {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if r.isOurs(t.Obj()) && r.canWrite(t) {
			r.written[t.Obj()] = true
		}
	case *types.Signature:
		for parameter := range t.Params().Variables() {
			r.receive(parameter.Type())
		}
	default:
		for _, element := range elements(t) {
			r.write(element)
		}
	}
}

func (r *reach) canWrite(t *types.Named) bool {
	switch {
	case r.isHidden(t.Obj()):
		return r.isAssignable(t)
	case isOpaque(t):
		return !r.constructed[t.Obj()]
	}
	return !slices.ContainsFunc(fields(t), func(field *types.Var) bool {
		_, isPointer := field.Type().(*types.Pointer)
		return field.Embedded() && isPointer && r.holdsHidden(field.Type()) && !r.canSupply(field.Type())
	})
}

func (r *reach) writeParts(t types.Type) {
	r.write(t.Underlying())
	for _, field := range fields(t) {
		r.write(field.Type())
		// A field that is not behind a pointer is there to be filled in, whether or not its type has a name.
		if named, ok := types.Unalias(field.Type()).(*types.Named); ok && r.isOurs(named.Obj()) && !isOpaque(named) {
			r.written[named.Obj()] = true
		}
	}
	for _, method := range methods(t) {
		if types.IsInterface(t) && !isSealed(t) {
			r.write(method.Type())
		}
		r.receive(method.Type())
	}
}
