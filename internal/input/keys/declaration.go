package keys

import (
	"reflect"
	"slices"
	"strings"
)

// declaration is what a field's type and tags say of its key, whatever the value.
type declaration struct {
	codec codec
	tag   reflect.StructTag
	// sections has the tags of the structs that the field is in, from the outermost.
	sections []reflect.StructTag
	// owner is the innermost of those structs that has a name.
	owner     reflect.Type
	fieldName string
}

// Description returns the key's help, and the values that it allows if it has a list of them.
func (k *Key) Description() string {
	help := k.tag.Get("help")
	if c, ok := k.codec.(stringCodec); ok && len(c.choices) > 1 {
		return strings.TrimSpace(help + " (" + strings.Join(c.choices, ", ") + ")")
	}
	return help
}

// Choices returns the words that the key takes, or nil if it has no list of them.
func (k *Key) Choices() []string {
	switch c := k.codec.(type) {
	case stringCodec:
		return c.choices
	case boolCodec:
		return []string{"true", "false"}
	case timeOrWordCodec:
		return []string{c.word}
	}
	return nil
}

// Extends returns the key's tag extend: the kind of extension whose names it takes beside its own words.
func (k *Key) Extends() string { return k.tag.Get("extend") }

// Allow adds to the words that a key with a list of them takes.
func (k *Key) Allow(words ...string) {
	if c, listed := k.codec.(stringCodec); listed {
		added := slices.DeleteFunc(slices.Clone(words), func(word string) bool { return slices.Contains(c.choices, word) })
		k.codec = stringCodec{slices.Concat(c.choices, added)}
	}
}

// InScope reports whether the tag scope lists a word. A key without that tag has its section's.
func (k *Key) InScope(word string) bool {
	var scope string
	for _, tag := range k.tags() {
		if own, tagged := tag.Lookup("scope"); tagged {
			scope = own
		}
	}
	return slices.Contains(strings.Fields(scope), word)
}

// tags returns those of the key's sections, and then its own.
func (k *Key) tags() []reflect.StructTag { return append(slices.Clip(k.sections), k.tag) }

// Declared returns the import path of the package that declares the key, and its field, as "cluster.Params.Election".
func (k *Key) Declared() (path, field string) {
	if k.owner == nil {
		return "", k.fieldName
	}
	return k.owner.PkgPath(), k.owner.String() + "." + k.fieldName
}
