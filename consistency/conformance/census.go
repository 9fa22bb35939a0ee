package conformance

import (
	"reflect"
	"strings"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
)

// census counts the elements and pointers that behaviours hold, by the field that leads to them.
// Counting each field apart keeps a small leak from hiding behind a large table.
type census struct {
	sizes map[string]int
	seen  map[reference]bool
}

type reference struct {
	address uintptr
	length  int
	of      reflect.Type
}

func newCensus() *census { return &census{sizes: map[string]int{}, seen: map[reference]bool{}} }

func (c *census) add(behavior actors.Behavior, timers int) {
	c.sizes["the list of running timers"] += timers
	c.walk("the behaviour", reflect.ValueOf(behavior))
}

func (c *census) walk(table string, v reflect.Value) {
	if !v.IsValid() || leadsIntoSimulator(v.Type()) || c.revisits(v) {
		return
	}
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		if v.Kind() == reflect.Pointer && !v.IsNil() {
			c.sizes[table]++
		}
		c.walk(table, v.Elem())
	case reflect.Struct:
		c.walkFields(table, v)
	case reflect.Map:
		c.sizes[table] += v.Len()
		for key, value := range v.Seq2() {
			c.walk(table, key)
			c.walk(table, value)
		}
	case reflect.Slice, reflect.Array:
		c.sizes[table] += v.Len()
		for i := range v.Len() {
			c.walk(table, v.Index(i))
		}
	case reflect.String, reflect.Chan:
		c.sizes[table] += v.Len()
	default:
	}
}

func (c *census) walkFields(table string, v reflect.Value) {
	t := v.Type()
	named := !isContainer(t)
	for i := range v.NumField() {
		if field := v.Field(i); field.Kind() >= reflect.Array { // the kinds before it are numbers
			if named {
				table = t.String() + "." + t.Field(i).Name
			}
			c.walk(table, field)
		}
	}
}

func (c *census) revisits(v reflect.Value) bool {
	r := reference{of: v.Type()}
	switch v.Kind() {
	case reflect.Slice:
		r.address, r.length = v.Pointer(), v.Len()
	case reflect.Pointer, reflect.Map:
		r.address = v.Pointer()
	default:
		return false
	}
	seen := c.seen[r]
	c.seen[r] = true
	return seen
}

func leadsIntoSimulator(t reflect.Type) bool {
	switch t {
	case reflect.TypeFor[actors.Context](), reflect.TypeFor[actors.Timer](), reflect.TypeFor[consistency.Store]():
		return true
	}
	return false
}

// isContainer reports whether a struct's content is better named after the field that holds it.
func isContainer(t reflect.Type) bool {
	return t.Name() == "" || strings.Contains(t.Name(), "[") || strings.HasPrefix(t.PkgPath(), "container/") ||
		t.PkgPath() == reflect.TypeFor[consistency.Cache]().PkgPath()
}
