package grid

import "github.com/hopcache/hopcache/sim"

// Shard returns which of n shards has a run, counted from 0.
//
// Runs are dealt out seed by seed, so that shards differ by one run at most and more seeds move no
// run. Each seed begins at another point: otherwise a shard could get all runs of the dearest one.
func (g *Grid) Shard(run, n int) int { return Shard(run, len(g.Points), n) }

// Shard is [Grid.Shard] for a grid with this many points.
func Shard(run, points, n int) int {
	seed, point := run/points, run%points
	rand := sim.NewRand(uint64(seed), "shards", 0)
	return (seed*points + (point+rand.IntN(points))%points) % n
}
