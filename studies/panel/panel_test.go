package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/consistency"
)

func TestEveryRivalWithALifetimeKeepsDeltaInEveryScenario(t *testing.T) {
	for _, s := range slices.Concat(panel, further) {
		loaded, err := load(s.forRivals())
		if err != nil {
			t.Fatalf("%s: %v", s.name, err)
		}
		for _, scheme := range loaded.Schemes() {
			hasLifetime := slices.ContainsFunc(lifetimes, func(key string) bool { return strings.HasPrefix(key, scheme.Name+".") })
			if hasLifetime && scheme.Promise != consistency.PromiseDelta {
				t.Errorf("in %s, %s promises %s", s.name, scheme.Name, scheme.Promise)
			}
		}
	}
}

func TestARowHasTheCheapestOfAllRivalsWithOrWithoutTheStore(t *testing.T) {
	small := newScenario("small", "nodes=6 area.width=500 area.height=100 duration=20s")
	over, file := seeds{first: 1, count: 2}, filepath.Join(t.TempDir(), "rivals.db")
	var tables []string
	for _, store := range []string{"", file, file} {
		var out strings.Builder
		b := bench{seeds: over, store: store}
		err := b.printRivals(t.Context(), &out, []scenario{small})
		if err != nil {
			t.Fatal(err)
		}
		tables = append(tables, out.String())
	}
	all, err := new(bench).runHeats(t.Context(), small.forRivals(), consistency.PromiseDelta)
	if err != nil {
		t.Fatal(err)
	}
	cheapest, err := measure(t.Context(), slices.MinFunc(all, byBytes).scheme, small.forRivals(), over, "")
	if err != nil {
		t.Fatal(err)
	}
	want := fmt.Sprintf("/ %.3f `%s`", cheapest.megabytes, cheapest.scheme)
	if len(slices.Compact(tables)) != 1 || !strings.Contains(tables[0], want) {
		t.Errorf("without a store, into one and from it, got\n%s\nwant one table, with %s", tables, want)
	}
}

func TestBadArgumentsAreNamed(t *testing.T) {
	for args, want := range map[string]string{
		"": "usage", "-seeds 0 rivals": "-seeds", "-only nowhere rivals": "nowhere", "mechanisms ripple.x=1": "ripple.x",
	} {
		err := run(t.Context(), &strings.Builder{}, strings.Fields(args))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", args, err, want)
		}
	}
}
