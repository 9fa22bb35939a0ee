package keys

import (
	"fmt"
	"reflect"
)

// Defaults returns a struct in which each key has the value of its tag default, or else zero. It
// panics if a tag is wrong, such as a default that is out of bounds.
func Defaults[T any]() *T {
	fields := new(T)
	for _, key := range MustOf(fields) {
		text, tagged := key.tag.Lookup("default")
		if !tagged {
			continue
		}
		if err := key.Set(text); err != nil {
			panic(fmt.Sprintf("%T: the default of %v", fields, err))
		}
	}
	return fields
}

// Default returns a copy of the key with the value that Defaults gives it.
func (k *Key) Default() *Key {
	if tagged := k.fromTag("default"); tagged != nil {
		return tagged
	}
	zero := *k
	zero.field = reflect.New(k.field.Type()).Elem()
	return &zero
}

// Former returns a copy of the key with the value of its tag former, or nil if it has none. A key has
// that tag if its default changes results: with the former value, runs are as in the releases before.
func (k *Key) Former() *Key { return k.fromTag("former") }

func (k *Key) fromTag(name string) *Key {
	text, tagged := k.tag.Lookup(name)
	if !tagged {
		return nil
	}
	other, _ := k.With(text) // a user's field may have such a tag for another library
	return other
}
