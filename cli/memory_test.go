package cli

import "testing"

func TestGarbageShareFallsAsTheHeapGrows(t *testing.T) {
	for live, want := range map[uint64]int{0: 300, 12 << 20: 100, 24 << 20: 50, 1 << 30: 12} {
		if got := garbageShare(live); got != want {
			t.Errorf("a heap of %d bytes may gather %d%% garbage, want %d%%", live, got, want)
		}
	}
}
