// Package private keeps names that sqlgen and dbadapter must export for the rest of this module out
// of the reach of other modules, so that none can come to rely on them.
package private

// Token cannot be made outside this module. So a function that takes one cannot be called there, nor
// can one that takes a struct with a blank field of this type.
type Token struct{ _ struct{} }
