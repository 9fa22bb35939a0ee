// Package aodv is ad hoc on-demand distance vector routing, in three variants.
package aodv

import (
	"time"

	"github.com/hopcache/hopcache/internal/world/routing"
)

// The variants beside ns-2's.
const (
	// Local keeps its searches small.
	Local = "local"
	// RFC follows RFC 3561.
	RFC = "rfc"
)

// Config is AODV as a routing.Protocol.
type Config struct {
	// Variant is Local, RFC, or else ns-2's.
	Variant string
	// FirstRing is the hops of the first search for a destination. 0 is DefaultFirstRing.
	FirstRing int
	// RouteLifetime is how long a route lives after its last use. 0 is the variant's own.
	RouteLifetime time.Duration
}

// NewRouter implements routing.Protocol.
func (c Config) NewRouter(n *routing.Network) routing.Router {
	switch c.Variant {
	case Local:
		return newLocalAODV(n, c)
	case RFC:
		return newRFCAODV(n, c.RouteLifetime)
	}
	return newNS2AODV(n, c)
}
