package main

import (
	"context"
	"fmt"

	"github.com/hopcache/hopcache/experiment"
)

// measure prints how long a whole network lasts with real radios. Election by energy pays only
// where the members sleep.
func measure() error {
	fmt.Println("\n40 nodes with 60 J each")
	fmt.Println("  radios          heads by    first death   alive after each 20 s")
	for _, radios := range []struct{ name, powerSave string }{{"always on", "off"}, {"members sleep", "early"}} {
		for _, election := range []string{"energy", "lowest-id"} {
			r, err := run("radio.power_save="+radios.powerSave, "cluster.election="+election)
			if err != nil {
				return err
			}
			fmt.Printf("  %-15s %-9s %13s  ", radios.name, election, moment(r.Energy.FirstDeathSeconds))
			for _, step := range r.Series {
				fmt.Printf(" %2d", step.Alive)
			}
			fmt.Println()
		}
	}
	return nil
}

// moment allows for a death that did not come within the run.
func moment(seconds *float64) string {
	if seconds == nil {
		return "none"
	}
	return fmt.Sprintf("%.0f s", *seconds)
}

func run(settings ...string) (*experiment.Result, error) {
	s, err := experiment.Load("appc-sleep")
	if err != nil {
		return nil, err
	}
	small := []string{
		"nodes=40", "area.width=600", "area.height=600", "energy.initial=60", "cluster.handover_lead=6", "duration=180s", "measure.every=20s",
	}
	if err := s.Set(append(small, settings...)...); err != nil {
		return nil, err
	}
	return experiment.Run(context.Background(), s)
}
