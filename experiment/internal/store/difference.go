package store

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/experiment/internal/schema"
)

// Difference is a figure that two results both have, with other values.
type Difference struct {
	// Figure is its path, such as "latency_ms.mean" or "series[3].issued".
	Figure        string
	First, Second string
}

// Differences compares two results of one run. A field that only one of them has is no difference,
// at any depth, since releases add fields. Nor is the simulator's own count of events, which a mere
// speed-up changes. The figures that tell a person most come first.
func Differences(first, second []byte) []Difference {
	differences := differ("", first, second)
	slices.SortStableFunc(differences, func(a, b Difference) int { return cmp.Compare(rank(a.Figure), rank(b.Figure)) })
	return differences
}

// rank is a figure's place in a Result. The one that sums up all that happened comes last.
func rank(figure string) int {
	if figure == "fingerprint" {
		return len(Known()) + 1
	}
	i := slices.IndexFunc(Known(), func(d *Declaration) bool { return d.Path == figure || strings.HasPrefix(figure, d.Path+".") })
	if i < 0 {
		return len(Known())
	}
	return i
}

func differ(path string, first, second Value) []Difference {
	if bytes.Equal(first, second) || path == "events" || Declared(path).Kind == schema.Metadata {
		return nil
	}
	if a, b, ok := decodeBoth[map[string]Value](first, second, '{'); ok {
		return differObjects(path, a, b)
	}
	a, b, ok := decodeBoth[[]Value](first, second, '[')
	switch {
	case !ok:
		return []Difference{{path, brief(first), brief(second)}}
	case len(a) != len(b):
		return []Difference{{path, fmt.Sprint("a list of ", len(a)), fmt.Sprint("a list of ", len(b))}}
	}
	var differences []Difference
	for i := range a {
		differences = append(differences, differ(fmt.Sprintf("%s[%d]", path, i), a[i], b[i])...)
	}
	return differences
}

func differObjects(path string, first, second map[string]Value) (differences []Difference) {
	var absent Value
	if Declared(path).Kind == schema.Counts {
		absent = Value("0")
	}
	names := slices.AppendSeq(slices.Collect(maps.Keys(first)), maps.Keys(second))
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		a, b := first[name], second[name]
		if a == nil {
			a = absent
		}
		if b == nil {
			b = absent
		}
		if a != nil && b != nil {
			differences = append(differences, differ(strings.TrimPrefix(path+"."+name, "."), a, b)...)
		}
	}
	return differences
}

func decodeBoth[T map[string]Value | []Value](first, second Value, opening byte) (a, b T, ok bool) {
	if len(first) == 0 || len(second) == 0 || first[0] != opening || second[0] != opening {
		return nil, nil, false
	}
	errFirst, errSecond := json.Unmarshal(first, &a), json.Unmarshal(second, &b)
	return a, b, errFirst == nil && errSecond == nil
}

func brief(v Value) string {
	const most = 40
	if len(v) > most {
		return strings.ToValidUTF8(string(v[:most]), "") + "..."
	}
	return string(v)
}
