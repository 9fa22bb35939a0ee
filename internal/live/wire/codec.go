package wire

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// maxDepth bounds how deeply values nest.
const maxDepth = 32

var (
	errTooDeep = fmt.Errorf("it nests over %d deep", maxDepth)

	copyType = reflect.TypeFor[consistency.Copy]()
	itemType = reflect.TypeFor[sim.Item]()
	nodeType = reflect.TypeFor[sim.NodeID]()
)

// Codec encodes plain data by position, unexported fields too. An interface may hold any of the
// codec's messages. The zero value has none.
type Codec struct {
	types []reflect.Type
	// devices is the number of node ids that exist.
	devices int
	layout  string
}

// NewCodec returns a codec for these messages, among devices whose ids are below a number.
func NewCodec(messages []sim.Message, devices int) (*Codec, error) {
	c := &Codec{devices: devices}
	var layout strings.Builder
	for _, m := range messages {
		t := reflect.TypeOf(m)
		if t == nil {
			return nil, errors.New("it lists nil as a message")
		}
		if slices.Contains(c.types, t) {
			continue
		}
		c.types = append(c.types, t)
		fmt.Fprintf(&layout, "%d ", len(c.types))
		if err := describe(&layout, t, nil); err != nil {
			return nil, fmt.Errorf("its message %v %w", t, err)
		}
		layout.WriteByte('\n')
	}
	c.layout = layout.String()
	return c, nil
}

// Layout has a line for each message, with its number and fields. Codecs of equal layout understand each other.
func (c *Codec) Layout() string { return c.layout }

// describe writes a type's layout. Within are the types that it is part of.
func describe(out *strings.Builder, t reflect.Type, within []reflect.Type) error {
	if t == copyType || slices.Contains(within, t) {
		out.WriteString(t.Name())
		return nil
	}
	within = append(within, t)
	switch t.Kind() {
	case reflect.Struct:
		return describeFields(out, t, within)
	case reflect.Slice:
		out.WriteString("[]")
	case reflect.Array:
		fmt.Fprintf(out, "[%d]", t.Len())
	case reflect.Pointer:
		out.WriteString("*")
	case reflect.Map:
		out.WriteString("map[")
		if err := describe(out, t.Key(), within); err != nil {
			return err
		}
		out.WriteString("]")
	case reflect.Chan, reflect.Func, reflect.UnsafePointer, reflect.Uintptr, reflect.Complex64, reflect.Complex128:
		return fmt.Errorf("holds a %v, which cannot be sent", t)
	default:
		out.WriteString(t.Kind().String())
		return nil
	}
	return describe(out, t.Elem(), within)
}

func describeFields(out *strings.Builder, t reflect.Type, within []reflect.Type) error {
	name, _, _ := strings.Cut(t.Name(), "[")
	out.WriteString(name + "{")
	for i := range t.NumField() {
		if i > 0 {
			out.WriteString(", ")
		}
		out.WriteString(t.Field(i).Name + " ")
		if err := describe(out, t.Field(i).Type, within); err != nil {
			return err
		}
	}
	out.WriteString("}")
	return nil
}

// fieldOf returns a field of an addressable struct, to be read and set even if it is unexported.
// To leave such fields out, as other encodings do, would change a message in silence.
func fieldOf(v reflect.Value, i int) reflect.Value {
	field := v.Field(i)
	if field.CanSet() {
		return field
	}
	return reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem()
}

func addressable(v reflect.Value) reflect.Value {
	own := reflect.New(v.Type()).Elem()
	own.Set(v)
	return own
}
