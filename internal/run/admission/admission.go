// Package admission has the built-in admission rules. They need nothing that a user's rule lacks.
package admission

import "github.com/hopcache/hopcache/consistency"

// LeaveCopyDown admits a copy only one hop from the node that gave it out, so that an item moves towards
// its readers by a hop with each request. It is LCD, of Laoutaris, Che and Stavrakakis.
func LeaveCopyDown() consistency.AdmitFunc {
	return func(o consistency.Offer, _ consistency.Room) bool { return o.Hops <= 1 }
}

// Chance admits each copy with the probability p.
func Chance(p float64) consistency.AdmitFunc {
	return func(_ consistency.Offer, room consistency.Room) bool { return room.Rand.Chance(p) }
}

// ProbCache favours the caches near the asker. It is that of Psaras, Chai and Pavlou in its later form, which
// the simulator Icarus has, for a path on which all caches have one size. window is their T_tw.
func ProbCache(window float64) consistency.AdmitFunc {
	return func(o consistency.Offer, room consistency.Room) bool {
		return room.Rand.Chance(probCacheChance(o.Arrival, window))
	}
}

// probCacheChance is n/window · (x/c)^c. The path has c caches, of which this is the xth after the node
// that served, and n lie between the node before it and the asker's user.
func probCacheChance(a consistency.Arrival, window float64) float64 {
	// A forwarder takes the asker for a client without a cache. The asker knows better, and is its path's last cache.
	x, fromHere := max(a.Hops, 1), max(a.HopsLeft, 1)
	c, n := x-1+fromHere, fromHere
	if !a.FromSource {
		c++
	}
	if !a.FromSource || x > 1 {
		n++
	}
	chance := float64(n) / window
	for range c {
		chance *= float64(x) / float64(c)
	}
	return chance
}
