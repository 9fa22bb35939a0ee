// Sleep measures the tables of docs/sleep.md. Each run ends at its first death.
//
//	go run ./sleep [-seeds N] [-first SEED] [ROW...]
//
// A ROW is a part of the names of the rows to measure.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/stats"
)

type row struct{ name, preset, settings string }

const (
	toTheEnd = "energy.sleep=0.033 duration=3000s "
	alwaysOn = toTheEnd + "radio.power_save=off cluster.backbone=false "
	byID     = toTheEnd + "cluster.election=lowest-id "
	atRest   = "mobility.speed=0"
)

var rows = []row{
	{"120 asleep", "appc-sleep", toTheEnd},
	{"120 always on", "appc-sleep", alwaysOn},
	{"120 lowest-id", "appc-sleep", byID},
	{"50 asleep", "appc-sleep", toTheEnd + "nodes=50"},
	{"50 always on", "appc-sleep", alwaysOn + "nodes=50"},
	{"50 lowest-id", "appc-sleep", byID + "nodes=50"},
	{"resting asleep", "appc-sleep", toTheEnd + atRest},
	{"resting always on", "appc-sleep", alwaysOn + atRest},
	{"resting lowest-id", "appc-sleep", byID + atRest},
	{"ripple always on", "appc-sleep", toTheEnd + "scheme=ripple radio.power_save=off"},
	{"ripple early", "appc-sleep", toTheEnd + "scheme=ripple"},
	{"ripple early, 40 ms", "appc-sleep", toTheEnd + "scheme=ripple radio.window=40ms"},
	{"cachedata early", "appc-sleep", toTheEnd + "scheme=cachedata"},
	{"200 with a backbone", "appc-paper", "nodes=200 aodv.variant=local appc.heads_keep=true cluster.backbone=true"},
	{"backbone moving", "appc-paper", "nodes=120 cluster.backbone=true"},
	{"backbone resting", "appc-paper", "nodes=120 cluster.backbone=true " + atRest},
}

// cell is a mean with its interval, or empty if a run lacks the figure.
func cell(values []float64, decimals int) string {
	mean, margin := stats.Mean(values)
	if math.IsNaN(mean) {
		return ""
	}
	return fmt.Sprintf("%.*f ± %.*f", decimals, mean, decimals, margin)
}

func main() {
	seeds, first := flag.Int("seeds", 30, "runs for each row"), flag.Int("first", 1, "the seed to count up from")
	flag.Parse()
	fmt.Println("| Row | First death, s | Success, % | Latency, ms | Backbone, % of nodes | Cut off, % of nodes |\n|---|---|---|---|---|---|")
	for _, r := range rows {
		if flag.NArg() > 0 && !slices.ContainsFunc(flag.Args(), func(part string) bool { return strings.Contains(r.name, part) }) {
			continue
		}
		var columns [5][]float64
		for seed := range *seeds {
			o, err := measure(r, *first+seed)
			if err != nil {
				log.Fatal(err)
			}
			for i, value := range o.figures() {
				columns[i] = append(columns[i], value)
			}
		}
		fmt.Print("| ", r.name)
		for i, decimals := range []int{0, 2, 0, 1, 2} {
			fmt.Print(" | ", cell(columns[i], decimals))
		}
		fmt.Println(" |")
	}
}
