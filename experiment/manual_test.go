package experiment

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/experiment/internal/schema"
	"github.com/hopcache/hopcache/internal/testkit"
)

func TestTheManualHasEveryFigure(t *testing.T) {
	table := "| Field | Meaning |\n|---|---|\n"
	for _, d := range declarations() {
		if d.Help != "" || d.Needs != "" && d.Part == nil {
			table += manualRow(d)
		} else if d.Kind < schema.Section && len(d.Sum) == 0 && !d.Count && (d.Part == nil || d.Part.Help == "") {
			t.Errorf("neither %s nor its part has a help", d.Path)
		}
		if p := declarations().Population(d.Path); d.Over != "" && (d.Better == "" || p.Rest == "" || !declarations().Find(p.All).IsNumber()) {
			t.Errorf("%s is over %+v, which needs the tags of and rest there, and better here", d.Path, p)
		}
		if d.Show > 0 && d.Label == "" || !slices.Contains([]string{"", "less", "more"}, d.Better) {
			t.Errorf("%s is shown without a label, or is better for being neither less nor more", d.Path)
		}
	}
	path := filepath.Join(testkit.Root(t), "docs", "results.md")
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	testkit.GoldenFile(t, path, regexp.MustCompile(`\| Field \| Meaning \|\n(\|.*\n)+`).ReplaceAllLiteralString(string(page), table))
}

// manualRow lists, with a part, those of its figures that have no row of their own.
func manualRow(d *declaration) string {
	var names []string
	for _, within := range declarations() {
		if within.Part == d && within.Help == "" && d.Kind != schema.Counts {
			names = append(names, "`"+within.Path[strings.LastIndexByte(within.Path, '.')+1:]+"`")
		}
	}
	field, meaning := "`"+d.Path+"`", d.Help
	if names != nil {
		field += ": " + strings.Join(names, ", ")
	}
	if d.Needs != "" && (d.Part == nil || d.Part.Needs == "") {
		meaning = strings.TrimPrefix(meaning+". Needs "+d.Needs, ". ")
	}
	return fmt.Sprintf("| %s | %s |\n", field, meaning)
}
