// Package schemes lists the built-in schemes.
package schemes

import (
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/consistency/coacs"
	"github.com/hopcache/hopcache/consistency/enroute"
	"github.com/hopcache/hopcache/consistency/fcpp"
	"github.com/hopcache/hopcache/consistency/none"
	"github.com/hopcache/hopcache/consistency/ripple"
	"github.com/hopcache/hopcache/consistency/ttl"
	"github.com/hopcache/hopcache/consistency/uir"
	"github.com/hopcache/hopcache/internal/run/scenario"
)

// BuiltIn is the registry. A line here gives a scheme its scenario keys, its help and every command.
func BuiltIn() []consistency.Scheme {
	return []consistency.Scheme{
		appc.New(),
		appc.NewCBCCT(),
		fcpp.New(), fcpp.NewGossip(), fcpp.NewPoll(), fcpp.NewLease(), fcpp.NewPushAck(),
		ttl.New(), ttl.NewAdaptive(), ttl.NewTTR(), ttl.NewGWSP(),
		enroute.NewCacheData(), enroute.NewCachePath(), enroute.NewHybridCache(), enroute.NewRSIP(), enroute.NewOnPath(),
		coacs.New(), coacs.NewSSUM(), coacs.NewSSUMReplica(), coacs.NewDCIM(), uir.New(),
		ripple.New(),
		none.New(),
	}
}

// Load returns a preset, or the scenario in a file. It can choose a built-in scheme or an extra one.
func Load(nameOrPath string, extra []consistency.Scheme) (*scenario.Scenario, error) {
	s, err := scenario.New(append(BuiltIn(), extra...))
	if err != nil {
		return nil, err
	}
	if err := s.Load(nameOrPath); err != nil {
		return nil, err
	}
	return s, nil
}

// Defaults is Load for the scenario of a user who names none.
func Defaults(extra []consistency.Scheme) (*scenario.Scenario, error) {
	return Load(scenario.DefaultPreset, extra)
}
