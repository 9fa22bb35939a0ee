// Package schema reads the declarations of a result's figures. A figure is a field of experiment.Result, or of one of
// its parts, and its tags say all that comparisons, sweeps, exports, reports and the manual know of it:
//
//	json    its name. Its path, such as latency_ms.mean, is its key everywhere
//	help    its row in docs/results.md. Without one, it is listed in the row of its part
//	label   what tables and charts call it, in place of its path. NAME stands for the name of its entry in a map
//	unit    follows the label. The value is scaled to "%", "MB" and "thousands"; any other unit is the value's own
//	better  "less" or "more"
//	over    the count of the cases that it is taken over, if that leaves some out. All that show the figure then say how many.
//	        That count has the tags of, for the count of all cases, and rest, for what the others are called
//	show    its place among the figures that are shown unasked, wherever a result has it
//	when    the path of a count: it is shown unasked only if that is above 0 in some run
//	needs   the setting without which a result lacks this figure or part. compare turns on one like measure.nodes=true
//	sum     the fields beside it that it adds up. It is then a blank field with a tag name, and is not in the JSON
//	is      "share", from 0 to 1, as is every name that ends in _ratio; "lifetime", which is null if the run ended first;
//	        "count", which is 0 if its entry is absent; "id", of which a mean says nothing; or "metadata", no figure at all
package schema

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// Placeholders stand in a path for the name of an entry, and for the number of a row.
const (
	AnyName = "NAME"
	AnyRow  = "N"
)

// Kind is what a field holds.
type Kind int

// The kinds of field. Those from Section on are parts, which hold other fields.
const (
	Unknown Kind = iota
	Metadata
	Text
	Flag
	Integer
	Real
	Section
	Counts  // whole numbers by name
	Entries // sections by name
	Table   // a list of sections
)

// Field is the declaration of a figure or a part in results of type R.
type Field[R any] struct {
	Path string
	Kind Kind
	// Part holds it, and is nil at the top. Within is the map or table that it lies in, if any, and Entry its name or row there.
	Part, Within *Field[R]
	Entry        string

	Help, Label, Unit, Better, When, Needs string
	Over, Of, Rest                         string
	Show                                   int
	Sum                                    []string
	Share, Lifetime, Count, ID             bool

	index []int // within the section that holds it
}

// Schema is the fields of results of type R, in their order, each part before what it holds.
type Schema[R any] []*Field[R]

// Of reads the declarations.
func Of[R any]() Schema[R] { return fieldsOf[R](reflect.TypeFor[R](), nil, "") }

func fieldsOf[R any](section reflect.Type, part *Field[R], prefix string) (all Schema[R]) {
	for _, field := range reflect.VisibleFields(section) {
		name, _, _ := strings.Cut(cmp.Or(field.Tag.Get("json"), field.Tag.Get("name")), ",")
		if name == "" || name == "-" {
			continue
		}
		f, t := declared(field, part, prefix+name), field.Type
		all = append(all, f)
		switch f.Kind { //nolint:exhaustive // the others hold no fields
		case Section:
			all = append(all, fieldsOf(pointedTo(t), f, f.Path+".")...)
		case Entries:
			all = append(all, fieldsOf(t.Elem(), f, f.Path+"."+AnyName+".")...)
		case Table:
			all = append(all, fieldsOf(t.Elem(), f, f.Path+"."+AnyRow+".")...)
		case Counts:
			all = append(all, &Field[R]{Path: f.Path + "." + AnyName, Kind: Integer, Part: f, Within: f, Needs: f.Needs, Count: true})
		}
	}
	return all
}

func declared[R any](field reflect.StructField, part *Field[R], path string) *Field[R] {
	tag, is := field.Tag.Get, field.Tag.Get("is")
	f := &Field[R]{
		Path: path, Kind: kindOf(pointedTo(field.Type)), Part: part, index: field.Index, Sum: strings.Fields(tag("sum")),
		Help: tag("help"), Label: tag("label"), Unit: tag("unit"), Better: tag("better"), When: tag("when"), Needs: tag("needs"),
		Over: tag("over"), Of: tag("of"), Rest: tag("rest"),
		Share: is == "share" || strings.HasSuffix(path, "_ratio"), Lifetime: is == "lifetime", Count: is == "count", ID: is == "id",
	}
	f.Show, _ = strconv.Atoi(tag("show")) // 0 without one
	if is == "metadata" {
		f.Kind = Metadata
	}
	if part != nil {
		f.Needs, f.Within = cmp.Or(f.Needs, part.Needs), part.Within
	}
	if part != nil && part.Kind != Section {
		f.Within = part
	}
	return f
}

func pointedTo(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

func kindOf(t reflect.Type) Kind {
	zero := reflect.Zero(t)
	switch {
	case zero.CanInt() || zero.CanUint():
		return Integer
	case zero.CanFloat():
		return Real
	case t.Kind() == reflect.Map && t.Elem().Kind() == reflect.Struct:
		return Entries
	}
	return cmp.Or(map[reflect.Kind]Kind{reflect.Bool: Flag, reflect.Struct: Section, reflect.Map: Counts, reflect.Slice: Table}[t.Kind()], Text)
}

// IsNumber reports whether the field is a figure with a number.
func (f *Field[R]) IsNumber() bool { return f.Kind == Integer || f.Kind == Real }

// InTable reports whether the field is a column of a table.
func (f *Field[R]) InTable() bool { return f.Within != nil && f.Within.Kind == Table }

// Find returns the field at a path, with the path's name or row in place of a placeholder. If there is none,
// the field is blank, and of the kind Unknown. A name may have dots in it.
func (s Schema[R]) Find(path string) *Field[R] {
	for _, f := range s {
		if f.Within == nil && f.Path == path {
			return f
		}
		if f.Within == nil || !strings.HasPrefix(path, f.Within.Path) {
			continue
		}
		before, after := f.around()
		rest, begins := strings.CutPrefix(path, before)
		entry, ends := strings.CutSuffix(rest, after)
		if begins && ends && entry != "" && (!f.InTable() || rowNumber(entry) >= 0) {
			return f.At(entry)
		}
	}
	return &Field[R]{}
}

// around returns what stands before and after the entry in the path of a field within a map or table.
func (f *Field[R]) around() (before, after string) {
	before = f.Within.Path + "."
	placeholder, _, _ := strings.Cut(f.Path[len(before):], ".")
	return before, f.Path[len(before)+len(placeholder):]
}

// At returns a field of the schema for one entry of its map or table.
func (f *Field[R]) At(entry string) *Field[R] {
	before, after := f.around()
	at := *f
	at.Path, at.Entry, at.Label = before+entry+after, entry, strings.Replace(f.Label, AnyName, entry, 1)
	return &at
}

// rowNumber returns less than 0 for a text that is none.
func rowNumber(text string) int {
	row, err := strconv.Atoi(text)
	if err != nil {
		return -1
	}
	return row
}

// Where returns the fields that pass a test.
func (s Schema[R]) Where(keep func(*Field[R]) bool) Schema[R] {
	return slices.DeleteFunc(slices.Clone(s), func(f *Field[R]) bool { return !keep(f) })
}
