package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Go lets a heap double between collections. That would be half of a large run's memory, and small
// runs would collect all the time.
const (
	garbageBytes      = 12 << 20 // that a heap may gather
	leastGarbageShare = 12       // percent
	smallestHeap      = 4 << 20  // for which Go reckons the share
)

func garbageShare(liveBytes uint64) int {
	return int(max(100*garbageBytes/max(liveBytes, smallestHeap), leastGarbageShare))
}

// limitGarbage suits the collector to the heap's size, unless the user has a setting of their own.
func limitGarbage() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetGCPercent(garbageShare(0))
		adjustAfterCollection()
	}
}

func adjustAfterCollection() {
	runtime.AddCleanup(new(*byte), func(struct{}) {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(live)
		debug.SetGCPercent(garbageShare(live[0].Value.Uint64()))
		adjustAfterCollection()
	}, struct{}{})
}
