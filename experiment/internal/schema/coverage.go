package schema

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/input/textfile"
)

// Coverage learns from results which names they have, such as those of counters, and how many rows.
// So it can tell a path that is valid, but most likely misspelt or not measured.
type Coverage[R any] struct {
	schema Schema[R]
	seen   map[string]bool // paths, other than those within tables
	rows   map[string]int  // the most that each table had
}

// Coverage returns one that has seen no result.
func (s Schema[R]) Coverage() *Coverage[R] {
	return &Coverage[R]{s, map[string]bool{}, map[string]int{}}
}

// Add takes in a result.
func (w *Coverage[R]) Add(result *R) {
	for _, f := range w.schema {
		if f.Kind == Table {
			w.rows[f.Path] = max(w.rows[f.Path], f.in(result, "").Len())
		} else if f.Kind < Section {
			for _, had := range f.Each(result) {
				w.seen[had.Path] = true
			}
		}
	}
}

// WhyMissing says why none of the results has a valid path, or returns "" if one has. A null counts as had.
func (w *Coverage[R]) WhyMissing(path string) string {
	f := w.schema.Find(path)
	section, _, _ := strings.Cut(path, ".")
	rows, similar := w.rows[section], w.within(section)
	switch {
	case w.seen[path] || f.InTable() && rowNumber(f.Entry) < rows:
		return ""
	case rows > 0:
		return fmt.Sprintf("no run has %s: the rows of %s are 0 to %d", path, section, rows-1)
	case f.Needs != "" && (f.Within == nil || similar == nil):
		return fmt.Sprintf("no run has %s, which needs %s", path, f.Needs)
	case similar == nil:
		return "no run has " + path
	}
	return "no run has " + path + textfile.OneOf(path, similar)
}

func (w *Coverage[R]) within(part string) (paths []string) {
	for _, path := range slices.Sorted(maps.Keys(w.seen)) {
		if strings.HasPrefix(path, part+".") {
			paths = append(paths, path)
		}
	}
	return paths
}
