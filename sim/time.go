package sim

import (
	"math"
	"strconv"
	"time"
)

// Time is an instant on the virtual clock, in nanoseconds since the run began.
type Time int64

// Never is later than every instant of a run.
const Never Time = math.MaxInt64

// Add returns the instant d after t, or Never if that is too late to represent.
func (t Time) Add(d time.Duration) Time {
	if t == Never || d > 0 && t > Never-Time(d) {
		return Never
	}
	return t + Time(d)
}

// Sub returns the time from u to t.
func (t Time) Sub(u Time) time.Duration { return time.Duration(t - u) }

// Seconds returns t in seconds since the run began.
func (t Time) Seconds() float64 { return float64(t) / 1e9 }

// String returns t in seconds, such as "3.25s".
func (t Time) String() string {
	if t == Never {
		return "never"
	}
	return strconv.FormatFloat(t.Seconds(), 'f', -1, 64) + "s"
}

// Seconds converts s to the nearest duration. Unlike a plain conversion it saturates, so that a
// huge value gives the same result on every processor.
func Seconds(s float64) time.Duration {
	switch ns := math.Round(s * 1e9); {
	case ns >= math.MaxInt64:
		return math.MaxInt64
	case ns <= math.MinInt64:
		return math.MinInt64
	default:
		return time.Duration(ns)
	}
}
