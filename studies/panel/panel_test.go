package main

import (
	"fmt"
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
	b := bench{seeds: heats, store: t.TempDir()}
	var fresh, stored strings.Builder
	for _, out := range []*strings.Builder{&fresh, &stored} {
		err := b.printRivals(t.Context(), out, []scenario{small})
		if err != nil {
			t.Fatal(err)
		}
	}
	all, err := b.runHeats(t.Context(), small.forRivals(), consistency.PromiseDelta)
	if err != nil {
		t.Fatal(err)
	}
	cheapest := slices.MinFunc(all, byBytes)
	want := fmt.Sprintf("/ %.3f `%s`", cheapest.megabytes, cheapest.scheme)
	if fresh.String() != stored.String() || !strings.Contains(fresh.String(), want) {
		t.Errorf("got\n%s\nand from the store\n%s\nwant both with %s", &fresh, &stored, want)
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
