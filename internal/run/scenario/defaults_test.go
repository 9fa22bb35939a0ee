package scenario_test

import (
	"cmp"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/run/schemes"
	"github.com/hopcache/hopcache/internal/testkit"
)

// An id leaves out an added key at its first default. If that changed unnoticed, different runs would
// share an id. So UPDATE_GOLDEN=1 adds the keys that the file lacks, but changes no value in it.
func TestDefaultThatChangesLeavesItsFormerValue(t *testing.T) {
	const name = "first-defaults.txt"
	content, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	s, err := scenario.NewWith(schemes.BuiltIn(), nil)
	if err != nil {
		t.Fatal(err)
	}
	recorded := slices.Collect(strings.Lines(string(content)))
	lines := slices.Clone(recorded)
	for _, key := range s.Keys() {
		line := key.Name + "=" + string(cmp.Or(key.Former(), key).JSON()) + "\n"
		i := slices.IndexFunc(recorded, func(other string) bool { return strings.HasPrefix(other, key.Name+"=") })
		if i < 0 {
			lines = append(lines, line)
		} else if !slices.Contains(recorded, line) {
			t.Errorf("the first default was %s; give that value in the tag former, or edit %s if the key was never released",
				strings.TrimSpace(recorded[i]), name)
		}
	}
	slices.Sort(lines)
	testkit.Golden(t, name, strings.Join(slices.Compact(lines), ""))
}
