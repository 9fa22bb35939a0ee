package experiment

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/consistency/conformance"
	"github.com/hopcache/hopcache/internal/run/schemes"
)

// furtherNetworks have between them the SINR radio with and without noise, OLSR, the AODV of the RFC, and access points.
var furtherNetworks = [][]string{
	{"radio.model=ideal", "routing=olsr"},
	{"radio.model=sinr", "routing=aodv", "aodv.variant=rfc"},
	{"radio.model=sinr", "radio.standard=802.11p", "radio.nakagami=3", "radio.shadowing=4", "routing=olsr"},
	{"radio.model=ideal", "routing=aodv", "aodv.variant=rfc", "backhaul.access_points=[[100, 150], [600, 150]]"},
	{"radio.model=dcf", "routing=olsr", "backhaul.access_points=[[100, 150], [600, 150]]"},
}

// dozingNetworks have between them both radios of power save, every routing, and access points.
var dozingNetworks = [][]string{
	{"radio.model=dcf", "routing=aodv"},
	{"radio.model=sinr", "routing=aodv", "aodv.variant=local"},
	{"radio.model=dcf", "routing=olsr"},
	{"radio.model=dcf", "routing=aodv", "aodv.variant=rfc", "backhaul.access_points=[[100, 150], [600, 150]]"},
	{"radio.model=sinr", "routing=ideal"},
}

// By default each scheme meets one of the networks, with its first promise. SOAK=1 runs every combination.
func TestEverySchemeConformsOnFurtherNetworks(t *testing.T) { conformOn(t, furtherNetworks) }

func TestEverySchemeConformsUnderPowerSave(t *testing.T) {
	conformOn(t, dozingNetworks, "radio.power_save=standard")
	conformOn(t, dozingNetworks, "radio.power_save=early")
}

func TestClustersConformWithABackbone(t *testing.T) {
	for _, scheme := range []consistency.Scheme{appc.New(), appc.NewCBCCT()} {
		settings := []string{"cluster.backbone=true", "radio.power_save=early", "consistency.level=strong"}
		if scheme.Name() == "appc" {
			settings = append(settings, "appc.heads_keep=true", "appc.notify=all")
		}
		if err := conformance.Check(scheme, settings...); err != nil {
			t.Error(err)
		}
	}
}

func conformOn(t *testing.T, all [][]string, common ...string) {
	t.Helper()
	if testing.Short() {
		t.Skip("runs every scheme")
	}
	for i, scheme := range schemes.BuiltIn() {
		requirements, networks := requirementsOf(scheme), all
		if os.Getenv("SOAK") == "" {
			requirements, networks = requirements[:1], networks[i%len(networks):][:1]
		}
		for _, requirement := range requirements {
			for _, network := range networks {
				settings := slices.Concat(common, network, requirement)
				t.Run(scheme.Name()+"/"+strings.Join(settings, ","), func(t *testing.T) {
					t.Parallel()
					if err := conformance.Check(scheme, settings...); err != nil {
						t.Error(err)
					}
				})
			}
		}
	}
}
