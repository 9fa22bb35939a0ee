package store

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
)

// Parameters is a JSON object of scenario keys in their order. It may be empty.
type Parameters []byte

// Field is a parameter.
type Field struct {
	Name  string
	Value Value
}

// With adds a key, in place.
func (p Parameters) With(key string, value Value) Parameters {
	if len(p) == 0 {
		return fmt.Appendf(nil, "{%q:%s}", key, []byte(value))
	}
	return fmt.Appendf(p[:len(p)-1], ",%q:%s}", key, []byte(value))
}

func (p Parameters) decode() (fields []Field, err error) {
	if len(p) == 0 {
		return nil, nil
	}
	decoder := json.NewDecoder(bytes.NewReader(p))
	_, err = decoder.Token()
	for err == nil && decoder.More() {
		var key json.Token
		if key, err = decoder.Token(); err != nil {
			break
		}
		field := Field{Name: fmt.Sprint(key)}
		err = decoder.Decode(&field.Value)
		fields = append(fields, field)
	}
	return fields, err
}

// Pairs lists the parameters under their keys. A Reader has refused those that are damaged.
func (p Parameters) Pairs() []Field {
	fields, _ := p.decode()
	return fields
}

// Values returns the parameters by key.
func (p Parameters) Values() map[string]Value {
	values := map[string]Value{}
	for _, field := range p.Pairs() {
		values[field.Name] = field.Value
	}
	return values
}

// Fields lists the parameters under the names of their columns. One that has the name of a figure gets "scenario." in front.
// The keys within groups follow, each in a column of its own.
func (p Parameters) Fields() ([]Field, error) {
	fields, err := p.decode()
	for i, field := range fields {
		if slices.Contains(Known(), Declared(field.Name)) || slices.Contains(reserved, field.Name) {
			fields[i].Name = "scenario." + field.Name
		}
		if field.Name == "groups" {
			fields = append(fields, OfGroups(field.Value)...)
		}
	}
	return fields, err
}

// reserved are the columns of the table and the exports that are neither parameters nor figures.
var reserved = []string{"run_id", "point", "seed", "status", "build", "error", "replay", "result", "ran_with", "input_hash", "runs", "failed"}

// Unlike returns the parameters that the others lack, or have with another value.
func (p Parameters) Unlike(others Parameters) Parameters {
	if bytes.Equal(p, others) {
		return nil
	}
	values := others.Values()
	return p.only(func(f Field) bool { return !bytes.Equal(f.Value, values[f.Name]) })
}

// Beyond returns the parameters that the others lack.
func (p Parameters) Beyond(others Parameters) Parameters {
	if bytes.Equal(p, others) {
		return nil
	}
	values := others.Values()
	return p.only(func(f Field) bool { return values[f.Name] == nil })
}

// Over returns the parameters, and after them those of the others that they lack.
func (p Parameters) Over(others Parameters) Parameters {
	all := slices.Clone(p)
	for _, field := range others.Beyond(p).Pairs() {
		all = all.With(field.Name, field.Value)
	}
	return all
}

func (p Parameters) only(keep func(Field) bool) (kept Parameters) {
	for _, field := range p.Pairs() {
		if keep(field) {
			kept = kept.With(field.Name, field.Value)
		}
	}
	return kept
}
