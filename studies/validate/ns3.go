package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// ns3 is the peer of the radio sinr, and of the routing on it.
type ns3 struct{}

// ns3Tolerances are by the column kind.
var ns3Tolerances = map[string]figures{
	"link":        {0.02, 0.03, notJudged},
	"cell":        {0.04, 0.15, notJudged},
	"range":       {0.05, 0.10, notJudged},
	"edge":        {0.05, 0.05, notJudged},
	"hidden":      {0.10, 0.20, notJudged},
	"hidden-rts":  {0.05, 0.20, notJudged},
	"olsr-static": {0.02, 0.10, 0.10},
	"olsr-moving": {0.10, 0.20, 0.10},
	"aodv":        {0.10, notJudged, notJudged},
	"informative": {notJudged, notJudged, notJudged},
}

func (ns3) settings(r row) ([]string, error) {
	_, known := ns3Tolerances[r["kind"]]
	if !known {
		return nil, fmt.Errorf("unknown kind %q", r["kind"])
	}
	settings := []string{"radio.model=sinr", "routing=" + r["routing"]}
	if r["routing"] == "olsr" {
		settings = append(settings, "olsr.variant=ns3")
	}
	for _, name := range slices.Sorted(maps.Keys(r)) {
		isKey := strings.HasPrefix(name, "radio.") || strings.HasPrefix(name, "aodv.")
		if isKey && r[name] != "" {
			settings = append(settings, name+"="+r[name])
		}
	}
	return settings, nil
}

func (ns3) centre(runs []figures) figures { return means(runs) }

func (ns3) tolerances(first row, _ figures) figures { return ns3Tolerances[first["kind"]] }
