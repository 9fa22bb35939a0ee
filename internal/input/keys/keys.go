// Package keys turns the tagged fields of a struct into scenario keys that can be set from text,
// checked, and printed again. A field is all that is to be said of its key:
//
//	Window time.Duration `key:"window" default:"20ms" min:"1ms" when:"radio.model=sinr" help:"..."`
//
// docs/writing-a-scheme.md lists the tags for users, and docs/development.md adds former and scope.
package keys

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
)

// Key is one settable field.
type Key struct {
	Name string

	declaration
	field reflect.Value
}

// codec reads and writes one type of field.
type codec interface {
	parse(text string, into reflect.Value) error
	// text is the value as a person would write it.
	text(reflect.Value) string
	// json is the value in base units, for scripts. parse reads it too.
	json(reflect.Value) string
}

// Path is a field that names a file.
type Path string

// Of returns the keys of an addressable struct, in the order of its fields. Each name is prefix
// followed by the field's key tag, unless that begins with a slash. A struct field makes a section.
func Of(prefix string, value reflect.Value) ([]*Key, error) {
	slots, err := layoutOf(value.Type())
	if err != nil {
		return nil, err
	}
	keys := make([]*Key, len(slots))
	for i, s := range slots {
		keys[i] = &Key{Name: s.name, declaration: s.declaration, field: value.FieldByIndex(s.index)}
		if !s.absolute {
			keys[i].Name = prefix + s.name
		}
	}
	return keys, nil
}

// MustOf is Of without a prefix, for a struct that is known to be well formed. It panics if it is not.
func MustOf[T any](fields *T) []*Key {
	all, err := Of("", reflect.ValueOf(fields).Elem())
	if err != nil {
		panic(fmt.Sprintf("%T: %v", fields, err))
	}
	return all
}

// Set parses text into the field. On an error, which names the key, the field stays as it was.
func (k *Key) Set(text string) error {
	parsed, err := k.With(text)
	if err == nil {
		k.field.Set(parsed.field)
	}
	return err
}

// With returns a copy of the key that has another value, and belongs to no struct.
func (k *Key) With(text string) (*Key, error) {
	other := *k
	other.field = reflect.New(k.field.Type()).Elem()
	if err := k.codec.parse(strings.TrimSpace(text), other.field); err != nil {
		return nil, fmt.Errorf("%s: %w", k.Name, err)
	}
	return &other, nil
}

// Equal reports whether two keys have the same value.
func (k *Key) Equal(other *Key) bool { return k.codec.json(k.field) == other.codec.json(other.field) }

// mapping is a field whose entries can be set one by one. SetEntry must not change what a copy of the field holds.
type mapping interface {
	SetEntry(name, text string) error
}

// HasEntries reports whether WithEntry works for the key.
func (k *Key) HasEntries() bool {
	_, is := k.field.Addr().Interface().(mapping)
	return is
}

// WithEntry returns the text of a key that HasEntries, with one entry set and the others kept.
func (k *Key) WithEntry(name, text string) (string, error) {
	changed := reflect.New(k.field.Type())
	changed.Elem().Set(k.field)
	if err := changed.Interface().(mapping).SetEntry(name, strings.TrimSpace(text)); err != nil {
		return "", fmt.Errorf("%s: %w", k.Name, err)
	}
	return k.codec.text(changed.Elem()), nil
}

// Text returns the value as a person would write it, with its unit.
func (k *Key) Text() string { return k.codec.text(k.field) }

// JSON returns the value in base units: seconds, bytes, metres.
func (k *Key) JSON() json.RawMessage { return json.RawMessage(k.codec.json(k.field)) }

// IsPath reports whether the key names a file.
func (k *Key) IsPath() bool { return k.field.Type() == reflect.TypeFor[Path]() }
