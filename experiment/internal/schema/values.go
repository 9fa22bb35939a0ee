package schema

import "reflect"

// Number returns the figure at a path, or nil if the result has none there. A count that it lacks is 0.
func (s Schema[R]) Number(result *R, path string) *float64 {
	f := s.Find(path)
	if !f.IsNumber() {
		return nil
	}
	if len(f.Sum) > 0 {
		sum := 0.0
		for _, name := range f.Sum {
			sum += *s.Number(result, f.beside(name))
		}
		return &sum
	}
	v := f.in(result, f.Entry)
	switch {
	case v.CanInt():
		return new(float64(v.Int()))
	case v.CanUint():
		return new(float64(v.Uint()))
	case v.CanFloat():
		return new(v.Float())
	case f.Count && f.Within.in(result, "").IsValid():
		return new(0.0)
	}
	return nil
}

// in returns the field's value, which is not valid if it is null or the result lacks it.
func (f *Field[R]) in(result *R, entry string) reflect.Value {
	section := f.section(result, entry)
	if !section.IsValid() || f.index == nil {
		return section
	}
	return reflect.Indirect(section.FieldByIndex(f.index))
}

// section returns what holds the field: a part of the result, or one entry of such a part.
func (f *Field[R]) section(result *R, entry string) reflect.Value {
	if f.Part == nil {
		return reflect.ValueOf(result).Elem()
	}
	part, row := f.Part.in(result, entry), 0
	if f.Part.Kind == Table {
		row = rowNumber(entry)
	}
	switch {
	case !part.IsValid() || f.Part.Kind == Section:
		return part
	case f.Part.Kind != Table:
		return part.MapIndex(reflect.ValueOf(entry))
	case row < part.Len():
		return part.Index(row)
	}
	return reflect.Value{}
}

// Has reports whether a result has the field. A null counts as had, unless a setting is needed for just this field.
func (f *Field[R]) Has(result *R) bool {
	if f.Needs != "" && (f.Part == nil || f.Part.Needs != f.Needs) {
		return f.in(result, f.Entry).IsValid()
	}
	return f.section(result, f.Entry).IsValid()
}

// Each returns a field of the schema as often as a result has it: once, or for each name of its map. It leaves out tables.
func (f *Field[R]) Each(result *R) (all Schema[R]) {
	if f.Within == nil {
		all = Schema[R]{f}
	} else if entries := f.Within.in(result, ""); entries.Kind() == reflect.Map {
		for _, name := range entries.MapKeys() {
			all = append(all, f.At(name.String()))
		}
	}
	return all.Where(func(f *Field[R]) bool { return f.Has(result) })
}
