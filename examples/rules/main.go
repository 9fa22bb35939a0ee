// Rules adds a rule for what a cache admits, and one for APPC's lifetimes. Try:
//
//	go run ./examples/rules run --set scheme=rsip --set cache.size=2kB --set cache.admission=own-first
//	go run ./examples/rules run --set appc.lifetime=aimd
package main

import (
	"time"

	"github.com/hopcache/hopcache/cli"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/extend"
)

func init() {
	extend.Admission("own-first", "Only a copy that the user waits for may evict another", consistency.AdmitFunc(ownFirst))
	extend.Lifetime("aimd", "A lifetime grows by 2 s while the item stays the same, and else halves", consistency.LifetimeFunc(aimd))
}

func main() { cli.Main() }

func ownFirst(o consistency.Offer, _ consistency.Room) bool {
	return o.Why == consistency.Asked || !o.Full
}

func aimd(p consistency.Proposal) time.Duration {
	switch {
	case p.Last == 0:
		return p.Proposed
	case p.Updates > 0:
		return max(p.Last/2, time.Second)
	}
	return p.Last + 2*time.Second
}
