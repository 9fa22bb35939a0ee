package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
)

// hopcacheCommand returns the command to measure: $HOPCACHE, or else what go build makes.
func hopcacheCommand(b *testing.B) string {
	b.Helper()
	path := os.Getenv("HOPCACHE")
	if path == "" {
		path = filepath.Join(b.TempDir(), "hopcache")
		spend(b, "go", "build", "-o", path, "github.com/hopcache/hopcache/cmd/hopcache")
	}
	return path
}

// spend runs a whole process, and returns its output and its processor time in seconds.
func spend(b *testing.B, name string, args ...string) ([]byte, float64, *os.ProcessState) {
	b.Helper()
	cmd := exec.CommandContext(b.Context(), name, args...)
	out, err := cmd.Output()
	if err != nil {
		b.Fatalf("%v: %v", cmd, err)
	}
	return out, (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), cmd.ProcessState
}

// runArgs returns the arguments that run a scenario with these settings.
func runArgs(settings ...[]string) []string {
	args := []string{"run", "--json"}
	for _, setting := range slices.Concat(settings...) {
		args = append(args, "--set", setting)
	}
	return args
}
