package routing

import (
	"slices"
	"testing"
)

type padding int

func (p padding) Size() int { return int(p) }

func TestNewHeaderTakesThePlaceOfTheOldOne(t *testing.T) {
	packet := NewControl(0, 1, padding(4), padding(24))
	packet.SetHeader(padding(8))

	if want := 20 + 4 + 8; packet.Bytes != want {
		t.Errorf("%d bytes, want %d", packet.Bytes, want)
	}
}

func TestStoredListsOfAnyLengthStayApart(t *testing.T) {
	var s Arena[int]
	var kept [][]int
	lengths := []int{1, 300, 300, 0, 2000, 1}
	for i, length := range lengths {
		kept = append(kept, s.KeepAll(slices.Repeat([]int{i}, length)))
	}

	for i, length := range lengths {
		if !slices.Equal(kept[i], slices.Repeat([]int{i}, length)) {
			t.Errorf("list %d has changed", i)
		}
	}
}
