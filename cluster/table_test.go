package cluster

import (
	"slices"
	"testing"
)

func TestUniteKeepsTheNewestValidHoldingOfEachItem(t *testing.T) {
	first := []Holding{{Item: 1, Version: 2, Expires: 20}, {Item: 2, Version: 1, Expires: 30}, {Item: 3, Version: 1, Expires: 20}}
	second := []Holding{{Item: 1, Version: 1, Expires: 90}, {Item: 2, Version: 1, Expires: 40}, {Item: 3, Version: 2, Expires: 10}}
	want := []Holding{first[0], second[1], first[2]}
	if got := unite(nil, first, second, 10); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestApplyDropsWhatHasExpiredAndLeavesTheOldListAlone(t *testing.T) {
	holdings := []Holding{{Item: 1, Expires: 10}, {Item: 2, Expires: 20}, {Item: 4, Expires: 20}}
	before := slices.Clone(holdings)
	got := apply(holdings, []Holding{{Item: 2}, {Item: 3, Expires: 30}}, 10)
	if want := []Holding{{Item: 3, Expires: 30}, {Item: 4, Expires: 20}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if !slices.Equal(holdings, before) {
		t.Errorf("the list, which messages share, has changed from %v to %v", before, holdings)
	}
}
