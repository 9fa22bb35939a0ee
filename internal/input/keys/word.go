package keys

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/hopcache/hopcache/sim"
)

// timeOrWordCodec is for a time whose tag "or" names a word, such as auto. The word is held as −1.
type timeOrWordCodec struct {
	number numberCodec
	word   string
}

func (c timeOrWordCodec) parse(text string, into reflect.Value) error {
	if strings.EqualFold(text, c.word) {
		into.SetInt(-1)
		return nil
	}
	if err := c.number.parse(text, into); err != nil {
		return fmt.Errorf("%w; it can also be %s", err, c.word)
	}
	return nil
}

func (c timeOrWordCodec) text(v reflect.Value) string {
	if v.Int() < 0 {
		return c.word
	}
	return sim.Time(v.Int()).String()
}

func (c timeOrWordCodec) json(v reflect.Value) string { return Quote(c.text(v)) }
