package main

import (
	"fmt"
	"slices"
	"strings"
)

// scenario is the default one with some keys changed.
type scenario struct {
	name     string
	settings []string
}

func newScenario(name, settings string) scenario { return scenario{name, strings.Fields(settings)} }

var panel = []scenario{
	newScenario("default", ""),
	newScenario("sparse", "nodes=20"),
	newScenario("dense", "nodes=100"),
	newScenario("wide", "nodes=110 area.width=1500 area.height=1500"),
	newScenario("strip", "area.width=2500 area.height=300"),
	newScenario("still", "mobility.speed=0"),
	newScenario("fast", "mobility.speed=20"),
	newScenario("lossy", "radio.loss=0.2"),
	newScenario("fading", "radio.model=sinr radio.nakagami=1"),
	newScenario("churn", "churn.up=40s churn.down=10s"),
	newScenario("tight", "consistency.delta=2s"),
	newScenario("idle", "workload.query_interval=60s duration=300s"),
	newScenario("volatile", "workload.update_interval=2s"),
	newScenario("tiny", "workload.item_size=32B"),
	newScenario("sources", "workload.sources=8 workload.items=40"),
	newScenario("wired", "backhaul.access_points=[[250,250],[750,250],[250,750],[750,750]]"),
	newScenario("catalogue", "workload.items=1000 cache.size=20KB"),
}

// further are the scenarios that run only by name.
var further = []scenario{
	newScenario("loose", "consistency.delta=60s"),
	newScenario("busy", "workload.query_interval=1s"),
	newScenario("stable", "workload.update_interval=300s"),
	newScenario("bulky", "workload.item_size=5KB"),
	newScenario("archive", "workload.items=1000 cache.size=20KB workload.update_interval=1000s"),
	// These were found by looking for cases in which ripple loses.
	newScenario("rare", "workload.query_interval=600s duration=1000s"),
	newScenario("oracle", "workload.items=1000 cache.size=20KB radio.model=ideal routing=ideal"),
	newScenario("faint", "workload.items=1000 cache.size=20KB radio.model=sinr radio.nakagami=1"),
	newScenario("saturated", "workload.items=1000 workload.item_size=5KB"),
}

// choose returns the scenarios with these names, or else the panel.
func choose(names []string) ([]scenario, error) {
	if len(names) == 0 {
		return panel, nil
	}
	all := slices.Concat(panel, further)
	var chosen []scenario
	for _, name := range names {
		i := slices.IndexFunc(all, func(s scenario) bool { return s.name == name })
		if i < 0 {
			return nil, fmt.Errorf("there is no scenario %q", name)
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}

func (s scenario) with(settings ...string) scenario {
	return scenario{s.name, slices.Concat(s.settings, settings)}
}

// lifetimes are the keys by which rivals keep δ.
var lifetimes = []string{
	"cbcct.lifetime", "ttl.lifetime", "adaptive-ttl.max", "cachedata.lifetime", "cachepath.lifetime",
	"hybridcache.lifetime", "onpath.lifetime", "dcim.ttl_max",
}

// forRivals gives every rival the longest lifetime that the scenario's δ allows.
func (s scenario) forRivals() scenario {
	delta := "18s"
	for _, setting := range s.settings {
		value, found := strings.CutPrefix(setting, "consistency.delta=")
		if found {
			delta = value
		}
	}
	for _, key := range lifetimes {
		s = s.with(key + "=" + delta)
	}
	return s
}
