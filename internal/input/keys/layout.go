package keys

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"
)

// slot is what a struct's type tells of one of its keys.
type slot struct {
	name     string
	absolute bool  // the name takes no prefix
	index    []int // as for reflect.Value.FieldByIndex
	declaration
}

// layouts holds the []slot of each reflect.Type, because every copy of a scenario asks for them.
var layouts sync.Map

func layoutOf(t reflect.Type) ([]slot, error) {
	if known, ok := layouts.Load(t); ok {
		return known.([]slot), nil
	}
	var slots []slot
	for field := range t.Fields() {
		more, err := slotsOf(field)
		if err != nil {
			return nil, err
		}
		slots = append(slots, more...)
	}
	for i := range slots {
		if s := &slots[i]; s.owner == nil && t.Name() != "" {
			s.owner = t
		}
	}
	layouts.Store(t, slots)
	return slots, nil
}

// slotsOf returns one slot for a key, several for a section, and none for a field without a key tag.
func slotsOf(field reflect.StructField) ([]slot, error) {
	tag, tagged := field.Tag.Lookup("key")
	if !tagged {
		return nil, nil
	}
	name, absolute := strings.CutPrefix(tag, "/")
	if !field.IsExported() || !wellFormed(name) {
		return nil, fmt.Errorf("field %s must be exported, and its key %q lower-case words joined by _", field.Name, tag)
	}
	c, err := codecOf(field)
	switch {
	case err != nil:
		return nil, fmt.Errorf("field %s: %w", field.Name, err)
	case c != nil:
		declared := declaration{codec: c, tag: field.Tag, fieldName: field.Name}
		return []slot{{name: name, absolute: absolute, index: field.Index, declaration: declared}}, nil
	}
	section, err := layoutOf(field.Type)
	section = slices.Clone(section)
	for i := range section {
		s := &section[i]
		s.index = slices.Concat(field.Index, s.index)
		s.sections = slices.Concat([]reflect.StructTag{field.Tag}, s.sections)
		if !s.absolute {
			s.name, s.absolute = name+"."+s.name, absolute
		}
	}
	return section, err
}

func wellFormed(name string) bool {
	for word := range strings.SplitSeq(name, ".") {
		if word == "" || word[0] < 'a' || strings.Trim(word, "abcdefghijklmnopqrstuvwxyz_"+digits) != "" {
			return false
		}
	}
	return true
}

// codecOf returns nil for a section.
func codecOf(field reflect.StructField) (codec, error) {
	t := field.Type
	switch {
	case reflect.PointerTo(t).Implements(reflect.TypeFor[textual]()):
		return textCodec{}, nil
	case t == reflect.TypeFor[time.Duration]() && field.Tag.Get("or") != "":
		number, err := newNumberCodec(field.Tag, "s", false)
		return timeOrWordCodec{number, field.Tag.Get("or")}, err
	case t == reflect.TypeFor[time.Duration]():
		return newNumberCodec(field.Tag, "s", false)
	case t == reflect.TypeFor[Range]():
		number, err := newNumberCodec(field.Tag, field.Tag.Get("unit"), field.Tag.Get("unit") == "B")
		return rangeCodec{number}, err
	}
	switch t.Kind() {
	case reflect.Int, reflect.Int32, reflect.Int64, reflect.Float64:
		return newNumberCodec(field.Tag, field.Tag.Get("unit"), t.Kind() != reflect.Float64)
	case reflect.Bool:
		return boolCodec{}, nil
	case reflect.String:
		return stringCodec{strings.Fields(field.Tag.Get("oneof"))}, nil
	case reflect.Struct:
		return nil, nil
	default:
		return nil, fmt.Errorf("a key cannot have the type %v", t)
	}
}
