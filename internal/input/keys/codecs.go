package keys

import (
	"encoding"
	"encoding/json"
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/internal/input/textfile"
)

// Quote returns text as a JSON string.
func Quote(text string) string {
	quoted, _ := json.Marshal(text) // a string always encodes
	return string(quoted)
}

type stringCodec struct{ choices []string }

func (c stringCodec) parse(text string, into reflect.Value) error {
	if len(c.choices) == 0 {
		into.SetString(text)
		return nil
	}
	for _, choice := range c.choices {
		if strings.EqualFold(choice, text) {
			into.SetString(choice)
			return nil
		}
	}
	return fmt.Errorf("unknown value %s%s", textfile.Quote(text), textfile.OneOf(text, c.choices))
}

func (stringCodec) text(v reflect.Value) string { return v.String() }
func (stringCodec) json(v reflect.Value) string { return Quote(v.String()) }

type boolCodec struct{}

func (boolCodec) parse(text string, into reflect.Value) error {
	switch strings.ToLower(text) {
	case "true", "yes", "on":
		into.SetBool(true)
	case "false", "no", "off":
	default:
		return fmt.Errorf("expected true or false, not %s", textfile.Quote(text))
	}
	return nil
}

func (boolCodec) text(v reflect.Value) string   { return strconv.FormatBool(v.Bool()) }
func (c boolCodec) json(v reflect.Value) string { return c.text(v) }

// textual is a type with its own text form. If that is a JSON list or object, results hold it as one.
type textual interface {
	encoding.TextUnmarshaler
	fmt.Stringer
}

type textCodec struct{}

func (textCodec) parse(text string, into reflect.Value) error {
	return into.Addr().Interface().(textual).UnmarshalText([]byte(text))
}

func (textCodec) text(v reflect.Value) string { return v.Addr().Interface().(textual).String() }

func (c textCodec) json(v reflect.Value) string { return AsJSON(c.text(v)) }

// AsJSON returns text as it is if that is JSON, and otherwise as a string.
func AsJSON(text string) string {
	if json.Valid([]byte(text)) {
		return text
	}
	return Quote(text)
}
