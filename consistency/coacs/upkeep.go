package coacs

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
)

// upkeep is how a scheme keeps a caching node's copies current.
type upkeep interface {
	// listed and dropped mark the start and the end of the node's time as an item's caching node.
	listed(Edition)
	dropped(sim.Item)
	// requested notes a request, before ready is asked whether the copy may serve it now. If not,
	// the request waits until keeper.release. The copy answers the queries issued by asOf.
	requested(Request)
	ready(Request) (asOf sim.Time, ok bool)
	// serving sees a reply before it is sent, and may change it.
	serving(*Reply)
	// checked follows each round of checks with the directories.
	checked()
	// woken comes before the first request after checks have been left out.
	woken()
	receive(actors.Envelope)
}

// noUpkeep is the upkeep of plain COACS.
type noUpkeep struct{ *keeper }

func (noUpkeep) listed(Edition)                   {}
func (noUpkeep) dropped(sim.Item)                 {}
func (noUpkeep) requested(Request)                {}
func (n noUpkeep) ready(Request) (sim.Time, bool) { return n.Now(), true }
func (noUpkeep) serving(*Reply)                   {}
func (noUpkeep) checked()                         {}
func (noUpkeep) woken()                           {}
func (noUpkeep) receive(actors.Envelope)          {}
