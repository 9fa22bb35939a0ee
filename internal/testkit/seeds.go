package testkit

import (
	"os"
	"testing"
)

// Seeds returns how many seeds a test is to run: usual by default, one under -short, and full when
// the environment has SOAK=1.
func Seeds(usual, full int) int {
	switch {
	case os.Getenv("SOAK") != "":
		return full
	case testing.Short():
		return 1
	}
	return usual
}

// Thorough reports whether the tests that run every scheme are to try all their cases, as in CI and
// under SOAK=1. Otherwise they make the same assertions about each scheme, on fewer seeds and networks.
func Thorough() bool { return os.Getenv("CI") != "" || os.Getenv("SOAK") != "" }
