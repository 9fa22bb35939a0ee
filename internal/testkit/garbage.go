package testkit

import (
	"os"
	"runtime/debug"
)

// Tests do thousands of small runs, and with Go's default they would collect all the time.
func init() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(800)
	}
}
