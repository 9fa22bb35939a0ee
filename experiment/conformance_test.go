package experiment

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/conformance"
	"github.com/hopcache/hopcache/internal/run/schemes"
	"github.com/hopcache/hopcache/internal/testkit"
)

// requirementsOf returns the settings for each different promise that a scheme can make.
func requirementsOf(scheme consistency.Scheme) (settings [][]string) {
	var promises []consistency.Promise
	for _, r := range []consistency.Requirement{
		{Level: consistency.Delta, Probability: 1},
		{Level: consistency.Delta, Probability: 0.9},
		{Level: consistency.Strong, Probability: 1},
		{Level: consistency.Weak, Probability: 1},
	} {
		if promise := scheme.Promise(r); !slices.Contains(promises, promise) {
			promises = append(promises, promise)
			settings = append(settings, []string{fmt.Sprint("consistency.level=", r.Level), fmt.Sprint("consistency.probability=", r.Probability)})
		}
	}
	return settings
}

func TestEverySchemeConforms(t *testing.T) {
	const wired = "backhaul.access_points=[[100, 150], [600, 150]]"
	networks := [][]string{{"radio.model=ideal", "routing=ideal"}, {"radio.model=ideal", "routing=ideal", wired}}
	if testkit.Seeds(1, 2) > 1 {
		networks = append(networks, []string{"radio.model=dcf", "routing=aodv", wired})
	}
	if !testing.Short() {
		networks = append(networks, []string{"radio.model=dcf", "routing=aodv"})
	}
	turn := 0
	for _, scheme := range schemes.BuiltIn() {
		for _, requirement := range requirementsOf(scheme) {
			met := networks
			if !testkit.Thorough() {
				met = networks[turn%len(networks):][:1]
			}
			turn++
			for _, network := range met {
				settings := slices.Concat(network, requirement)
				t.Run(scheme.Name()+"/"+strings.Join(settings, ","), func(t *testing.T) {
					t.Parallel()
					for seed := range testkit.Seeds(1, 20) {
						if err := conformance.Check(scheme, append(settings, fmt.Sprint("seed=", seed+1))...); err != nil {
							t.Error(err)
						}
					}
				})
			}
		}
	}
}
