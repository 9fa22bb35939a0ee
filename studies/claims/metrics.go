package main

import "github.com/hopcache/hopcache/experiment"

// metric is a figure of a run.
type metric struct {
	name, unit string
	// key is its path in a result, and scale the factor from there to the unit.
	key   string
	scale float64
	// derive stands in for key, for a figure that no result has. It returns nil if the run has no value.
	derive func(*experiment.Result) *float64
}

// percent is the unit of a share, whose changes are given in points.
const percent = "%"

var (
	latency       = metric{name: "delay", unit: "ms", key: "latency_ms.mean", scale: 1}
	overhead      = metric{name: "overhead", unit: "per answer", key: "network.overhead", scale: 1}
	success       = metric{name: "success", unit: percent, key: "queries.success_ratio", scale: 100}
	cutOffSuccess = metric{name: "success", unit: percent, key: "availability.cut_off_success_ratio", scale: 100}
	hits          = metric{name: "hits", unit: percent, key: "queries.hit_ratio", scale: 100}
	transmissions = metric{name: "transmissions", unit: "thousand", key: "network.transmissions", scale: 1e-3}
	megabytes     = metric{name: "bytes", unit: "MB", key: "network.bytes", scale: 1e-6}
	energy        = metric{name: "energy", unit: "J", key: "energy.total_j", scale: 1}
	firstDeath    = metric{name: "first death", unit: "s", key: "energy.first_death_s", scale: 1}
	halfDead      = metric{name: "half dead", unit: "s", key: "energy.half_dead_s", scale: 1}
	fresh         = metric{name: "freshness", unit: percent, scale: 100, derive: freshShare}
	lateUpdates   = metric{name: "late updates", unit: percent, scale: 100, derive: lateShare}
)

// of returns the value in the metric's unit, and whether the run has one.
func (m metric) of(r *experiment.Result) (float64, bool) {
	read := m.derive
	if read == nil {
		read = experiment.Metric{Key: m.key}.Of
	}
	value := read(r)
	if value == nil {
		return 0, false
	}
	return *value * m.scale, true
}

// freshShare is the papers' consistency ratio: the share of answers that are not stale.
func freshShare(r *experiment.Result) *float64 {
	stale := experiment.Metric{Key: "staleness.stale_ratio"}.Of(r)
	if stale == nil {
		return nil
	}
	return new(1 - *stale)
}

// lateShare is of the updates that reached a copy: those that came over 100 ms after their commit.
func lateShare(r *experiment.Result) *float64 {
	all, prompt := r.Counters["copy_updates"], r.Counters["copy_updates_within_100ms"]
	if all == 0 {
		return nil
	}
	return new(1 - float64(prompt)/float64(all))
}
