package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Go lets a heap double between collections, which would be half of a large run's memory.
const (
	garbageBytes      = 16 << 20 // that any heap may gather, if that is no more than Go allows
	leastGarbageShare = 20       // percent
)

func garbageShare(liveBytes uint64) int {
	return int(min(max(100*garbageBytes/max(liveBytes, 1), leastGarbageShare), 100))
}

// limitGarbage collects a large heap more often, unless the user has a setting of their own.
func limitGarbage() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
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
