package keys

import (
	"errors"
	"reflect"
)

// readable is a mapping whose entries can also be read one by one.
type readable interface {
	// Entry returns "" for an entry that is not set.
	Entry(name string) string
}

// Entry returns a key that shows one entry of this one, or nil if its entries cannot be read. It
// follows the field, and is set through WithEntry.
func (k *Key) Entry(name string) *Key {
	if _, is := k.field.Addr().Interface().(readable); !is {
		return nil
	}
	return &Key{Name: k.Name + "." + name, field: k.field, declaration: declaration{codec: entryCodec{name}}}
}

type entryCodec struct{ name string }

func (entryCodec) parse(string, reflect.Value) error {
	return errors.New("an entry is set through the key that holds it")
}

func (c entryCodec) text(v reflect.Value) string {
	return v.Addr().Interface().(readable).Entry(c.name)
}
func (c entryCodec) json(v reflect.Value) string { return AsJSON(c.text(v)) }
