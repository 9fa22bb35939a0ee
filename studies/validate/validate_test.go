package main

import (
	"io"
	"slices"
	"strings"
	"testing"
)

// chosen returns some cases of a folder.
func chosen(t *testing.T, p peer, folder string, names ...string) []testCase {
	t.Helper()
	cases, err := readCases(p, folder)
	if err != nil {
		t.Fatal(err)
	}
	cases = slices.DeleteFunc(cases, func(c testCase) bool { return !slices.Contains(names, c.name) })
	if len(cases) != len(names) {
		t.Fatalf("found %d of the cases %v", len(cases), names)
	}
	return cases
}

func TestQuickCasesAgreeWithNS2(t *testing.T) {
	cases := chosen(t, ns2{}, "ns2/reference",
		"chain1-light", "chain4-light", "chain1-full", "chain2-full", "chain4-full", "n20-v5-f10", "n50-v15-f10")
	if err := validate(t.Context(), io.Discard, cases, nil); err != nil {
		t.Error(err)
	}
}

func TestQuickCasesAgreeWithNS3(t *testing.T) {
	cases := slices.Concat(
		chosen(t, ns3{}, "ns3/reference", "link-b11-rts", "link-g24", "link-p6", "cell20-a6-spread", "range-m0-53m", "range-m1-60m",
			"edge-a54", "edge-p27", "hidden-a12", "hidden-a12-rts", "chain4-full-rts", "chain4-light", "olsr-chain4", "olsr-grid25",
			"cell5-a6", "olsr-v2-m1", "aodv-v2-m0"),
		chosen(t, ns3{}, "ns3/other", "range-p12-m0.7", "hidden-b11", "chain4-g24"),
	)
	for i := range cases {
		cases[i].runs = cases[i].runs[:min(3, len(cases[i].runs))]
	}
	if err := validate(t.Context(), io.Discard, cases, nil); err != nil {
		t.Error(err)
	}
}

func TestAnotherRadioDoesNotPass(t *testing.T) {
	for radio, cases := range map[string][]testCase{
		"ideal": chosen(t, ns2{}, "ns2/reference", "chain2-full"),
		"dcf":   chosen(t, ns3{}, "ns3/reference", "link-a6"),
	} {
		err := validate(t.Context(), io.Discard, cases, []string{"radio.model=" + radio})
		if err == nil || !strings.Contains(err.Error(), "Packets delivered") || !strings.Contains(err.Error(), "Median delay") {
			t.Errorf("%s: error %v, want both the deliveries and the delay outside their tolerances", radio, err)
		}
	}
}

func TestRoutingIsJudgedInEveryCaseOfNS2(t *testing.T) {
	for _, folder := range []string{"ns2/reference", "ns2/other", "ns2/large"} {
		cases, err := readCases(ns2{}, folder)
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range cases {
			var doubled []figures
			for _, run := range c.runs {
				run.theirs[routingTransmissions] *= 2
				doubled = append(doubled, run.theirs)
			}
			got := c.compare(doubled)
			if got[delivered].outside() || got[medianDelay].outside() || !got[routingTransmissions].outside() {
				t.Errorf("%s: %v, want only the routing outside its tolerance", c.name, got)
			}
		}
	}
}
