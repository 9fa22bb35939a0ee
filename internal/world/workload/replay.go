package workload

import (
	"sort"

	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/sim"
)

// Replay is the content of a request file. Runs share it, and never change it.
type Replay struct {
	// Format is what the file was taken for.
	Format string
	// Taken says which column was taken for what. It is "" for a list of keys.
	Taken string
	// Requests are in time order, from 0 on. There is at least one.
	Requests []Request
	Writes   int
	// Sizes has the largest size that the file gives each item, or 0. Items count up as they first appear.
	Sizes []int
	// Origin is the file's own time at the run's time 0, if it is Timed.
	Origin stamp.Stamp
	Timed  bool
	// Span is the time from Origin to the last request, before any speedup.
	Span sim.Time
	// ByID is whether its clients were taken for the ids of nodes.
	ByID bool
	// Warnings name what is valid, but probably not meant.
	Warnings []string
}

// Request is a read by a node, or a write at the item's source.
type Request struct {
	At   sim.Time
	Node sim.NodeID // Nobody for a write; Absent or Unfit for a read that no node issues
	Item sim.Item
}

// What stands for the node of a read that is left out.
const (
	// Absent is for a node that is not there at the time.
	Absent sim.NodeID = -2
	// Unfit is for one that never asks: a source, or one that takes no part in the run.
	Unfit sim.NodeID = -3
)

// IsWrite reports whether the request changes its item.
func (r Request) IsWrite() bool { return r.Node == sim.Nobody }

// IsLeftOut reports whether the request is a read that no node issues.
func (r Request) IsLeftOut() bool { return r.Node == Absent || r.Node == Unfit }

// Before returns the requests that are made before end.
func (r *Replay) Before(end sim.Time) []Request {
	return r.Requests[:sort.Search(len(r.Requests), func(i int) bool { return r.Requests[i].At >= end })]
}

// Identify gives out every number that bears on a run.
func (r *Replay) Identify(put func(...uint64)) {
	put(uint64(len(r.Requests)))
	for _, request := range r.Requests {
		put(uint64(request.At), uint64(request.Node), uint64(request.Item))
	}
	for _, size := range r.Sizes {
		put(uint64(size))
	}
}
