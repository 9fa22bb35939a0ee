// Package liveterms stands between scenarios and live nodes, so that neither imports the other.
package liveterms

import (
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/run/scenario"
)

// Of returns a plan's part of what the nodes of a live cluster have alike.
func Of(plan *scenario.Plan) core.Terms {
	return core.Terms{
		Scheme: plan.Protocol, Messages: plan.Messages(), Parameters: plan.Parameters(),
		Requirement: plan.Requirement(), Timeout: plan.Workload.Timeout, Retry: plan.Workload.Retry,
	}
}
