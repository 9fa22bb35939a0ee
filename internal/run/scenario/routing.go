package scenario

import (
	"time"

	"github.com/hopcache/hopcache/internal/world/routing/aodv"
)

// DefaultAODV is the aodv.variant that follows ns-2.
const DefaultAODV = "ns2"

func (p *Plan) checkRouting() error {
	switch p.Routing {
	case "aodv":
		p.chooseAODV()
	case "olsr":
		p.reviewOLSR()
	}
	return nil
}

// chooseAODV follows the workload and not the number of nodes, so that a study of growing networks
// keeps one routing throughout.
func (p *Plan) chooseAODV() {
	if p.Workload.NearestSources > 0 && !p.scenario.given["aodv.variant"] {
		p.AODV.Variant = aodv.Local
		p.warn("workload.nearest_sources sets aodv.variant to local, which floods less than ns-2's AODV; set it yourself to choose")
	}
	former := isFormer(p.key("aodv.first_ring"))
	if p.AODV.Variant != DefaultAODV && p.AODV.FirstRing != aodv.DefaultFirstRing && !former {
		p.warn("aodv.first_ring has no effect, as aodv.variant is %s", p.AODV.Variant)
	}
	if p.AODV.Variant == DefaultAODV && former {
		p.warn("aodv.first_ring is %d, as an earlier release printed it, but ns-2 searches %d hops at first; remove the key to follow ns-2",
			p.AODV.FirstRing, aodv.DefaultFirstRing)
	}
}

const (
	// olsrStart is about how long OLSR takes to learn its first routes: three HELLOs and two TCs.
	olsrStart = 15 * time.Second
	// mostOLSRNodes is where OLSR's tables pass some 200 MB.
	mostOLSRNodes = 2000
)

func (p *Plan) reviewOLSR() {
	hasQueries := p.Workload.QueryInterval > 0 || p.Replay != nil
	if hasQueries && p.Warmup < olsrStart {
		p.warn("OLSR starts without routes, so the first queries fail; a warmup of %v leaves them out", olsrStart)
	}
	if p.Nodes > mostOLSRNodes {
		p.warn("under OLSR each node knows of all others, so memory and routing traffic grow with the square of nodes (%d)", p.Nodes)
	}
}
