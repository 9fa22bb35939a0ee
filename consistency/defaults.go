package consistency

import "github.com/hopcache/hopcache/internal/input/keys"

// Defaults returns a struct of parameters, such as a [Scheme], in which each key has the value of its tag default:
//
//	func New() consistency.Scheme { return consistency.Defaults[mine]() }
//
// A key without that tag is zero. Defaults panics if a tag is wrong, such as a default that is out of bounds.
func Defaults[T any]() *T { return keys.Defaults[T]() }
