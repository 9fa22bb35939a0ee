// Package narrate puts events and messages into short lines for people.
package narrate

import (
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/sim"
)

// Event returns an event's line. To tell of each message once, it passes over single hops and the
// listeners of a broadcast.
func Event(e *event.Event) (line string, worthy bool) {
	who, what := fmt.Sprint(e.Node), ""
	switch e.Kind {
	case event.Post:
		if e.To == sim.Nobody {
			who, what = ends(e), Message(e.Message)
		}
	case event.Receive:
		if e.To != sim.Nobody {
			who, what = ends(e), Message(e.Message)
		}
	case event.Drop:
		who, what = ends(e), fmt.Sprintf("%s  [%s]", Message(e.Message), e.Text)
	case event.Query:
		what = fmt.Sprintf("asks for item %d", e.Item)
	case event.Answer, event.Fail:
		what = Outcome(e)
	case event.Update:
		what = fmt.Sprintf("is to update item %d", e.Item)
	case event.Commit:
		what = fmt.Sprintf("commits item %d v%d", e.Item, e.Version)
	case event.Role:
		what = "is " + e.Text
	case event.State:
		what = e.Text
	case event.Send, event.Wire, event.Count, event.Value:
	}
	return fmt.Sprintf("%8.3f  %-7s %s", e.At.Seconds(), who, what), what != ""
}

// Outcome describes an Answer or a Fail, with its node as the subject.
func Outcome(e *event.Event) string {
	if e.Kind == event.Fail {
		return fmt.Sprintf("gives up on item %d", e.Item)
	}
	text := fmt.Sprintf("gets item %d v%d (%s)", e.Item, e.Version, e.Origin)
	if e.Staleness > 0 {
		text += ", STALE by " + Seconds(sim.Time(e.Staleness))
	}
	return text
}

func ends(e *event.Event) string {
	if e.To == sim.Nobody {
		return fmt.Sprintf("%d > *", e.From)
	}
	return fmt.Sprintf("%d > %d", e.From, e.To)
}

// Message returns a message's name and exported fields. It leaves out false, empty lists, and
// fields tagged `transcript:"-"`.
func Message(m sim.Message) string {
	value := reflect.Indirect(reflect.ValueOf(m))
	name, _, _ := strings.Cut(value.Type().Name(), "[")
	if value.Kind() != reflect.Struct {
		return name + " " + format(value)
	}
	return strings.TrimSpace(name + " " + strings.Join(fields(value), " "))
}

func fields(value reflect.Value) []string {
	if c, ok := value.Interface().(consistency.Copy); ok {
		return []string{format(reflect.ValueOf(c))}
	}
	var parts []string
	for field, v := range value.Fields() {
		name := strings.ToLower(field.Name)
		switch kind := v.Kind(); {
		case !field.IsExported() || field.Tag.Get("transcript") == "-":
		case field.Anonymous && kind == reflect.Struct:
			parts = append(parts, fields(v)...)
		case kind == reflect.Bool && v.Bool():
			parts = append(parts, name)
		case kind == reflect.Bool, kind == reflect.Slice && v.Len() == 0, kind == reflect.Interface && v.IsNil():
		default:
			parts = append(parts, name+"="+format(v))
		}
	}
	return parts
}

func format(v reflect.Value) string {
	switch value := v.Interface().(type) {
	case consistency.Copy:
		data := "bare"
		if value.CarriesItem() {
			data = fmt.Sprintf("%dB", value.Bytes)
		}
		return fmt.Sprintf("(item %d v%d, %s, until %s)", value.Item, value.Version, data, Seconds(value.Expires))
	case sim.Time:
		return Seconds(value)
	case time.Duration:
		return Seconds(sim.Time(value))
	case sim.NodeID, sim.Version:
		if v.Int() < 0 {
			return "none"
		}
	case float64:
		return fmt.Sprintf("%.6g", value)
	}
	switch v.Kind() {
	case reflect.Interface:
		if message, ok := v.Interface().(sim.Message); ok {
			return "{" + Message(message) + "}"
		}
	case reflect.Struct:
		return "{" + strings.Join(fields(v), " ") + "}"
	case reflect.Slice:
		parts := make([]string, v.Len())
		for i := range parts {
			parts[i] = format(v.Index(i))
		}
		return "[" + strings.Join(parts, " ") + "]"
	default:
	}
	return fmt.Sprint(v.Interface())
}

// Seconds rounds to milliseconds, unless that would hide the time altogether.
func Seconds(t sim.Time) string {
	if rounded := sim.Time(time.Duration(t).Round(time.Millisecond)); rounded != 0 && t != sim.Never {
		t = rounded
	}
	return t.String()
}

// Decimal returns a number with this many places. sign is "+" or "", as a flag of fmt. What rounds to 0 has no sign.
func Decimal(value float64, places int, sign string) string {
	text := fmt.Sprintf("%"+sign+".*f", places, value)
	if strings.Trim(text, "+-0.") == "" {
		return strings.TrimLeft(text, "+-")
	}
	return text
}

// Count returns a number with its noun, which must form its plural with a plain s.
func Count(n int, noun string) string { return textfile.Count(n, noun) }
