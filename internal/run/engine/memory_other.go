//go:build !linux

package engine

import "math"

// availableMemory knows no limit on a system whose swap can grow.
func availableMemory() float64 { return math.Inf(1) }
