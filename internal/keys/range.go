package keys

import (
	"cmp"
	"fmt"
	"reflect"
	"regexp"
	"strings"

	"github.com/hopcache/hopcache/internal/textfile"
)

// Range is a field that takes one value, or a uniform range: "[1, 5]", "1..5", "1 to 5" or "1-5".
type Range struct{ Min, Max float64 }

var rangeForms = []*regexp.Regexp{
	regexp.MustCompile(`^\[([^,]+),([^,]+)\]$`),
	regexp.MustCompile(`^(.+?)(?:\.\.| to |–)(.+)$`),
	regexp.MustCompile(`^(.*[^eE\s])\s*-(.+)$`),
}

// bareNumber matches a lower end that has no unit, and unitOf the unit of an upper end.
var bareNumber, unitOf = regexp.MustCompile(`[\d.]$`), regexp.MustCompile(`[\pL/]*$`)

type rangeCodec struct{ number numberCodec }

func (c rangeCodec) parse(text string, into reflect.Value) error {
	low, high := text, text
	for _, form := range rangeForms {
		if ends := form.FindStringSubmatch(text); ends != nil {
			low, high = strings.Trim(ends[1], ` "'`), strings.Trim(ends[2], ` "'`)
			break
		}
	}
	if bareNumber.MatchString(low) { // "1 to 2 kJ" is all in kJ
		low += unitOf.FindString(high)
	}
	least, errLeast := c.number.read(low)
	most, errMost := c.number.read(high)
	if err := cmp.Or(errMost, errLeast); err != nil {
		return fmt.Errorf("%w (one value, or a range such as [1, 5])", err)
	}
	if least > most {
		return fmt.Errorf("the range %s ends below its start", textfile.Quote(text))
	}
	into.Set(reflect.ValueOf(Range{least, most}))
	return nil
}

func (c rangeCodec) text(v reflect.Value) string { return formatRange(v, c.number.unit.format) }
func (c rangeCodec) json(v reflect.Value) string { return formatRange(v, plain) }

func formatRange(v reflect.Value, format func(float64) string) string {
	r := v.Interface().(Range)
	if r.Min == r.Max {
		return format(r.Min)
	}
	return "[" + format(r.Min) + ", " + format(r.Max) + "]"
}
