package grid

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestShardsAreEven(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := &Grid{Points: make([]*Point, rapid.IntRange(1, 40).Draw(t, "points"))}
		g.Seeds = rapid.IntRange(1, 40).Draw(t, "seeds")
		sizes := make([]int, rapid.IntRange(1, 100).Draw(t, "shards"))
		for run := range g.Runs() {
			sizes[g.Shard(run, len(sizes))]++
		}
		if slices.Max(sizes)-slices.Min(sizes) > 1 {
			t.Fatalf("the shards have %v runs", sizes)
		}
	})
}

func TestAPointIsSpreadOverTheShards(t *testing.T) {
	g := &Grid{Points: make([]*Point, 6)}
	shards := map[int]bool{}
	for seed := range 30 {
		shards[g.Shard(seed*len(g.Points), 3)] = true
	}
	if len(shards) != 3 {
		t.Errorf("the first point is only in the shards %v", shards)
	}
}
