// Package process lets benchmarks time whole processes.
package process

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
)

// Hopcache returns the command to measure: $HOPCACHE, or else what go build makes.
func Hopcache(b *testing.B) string {
	b.Helper()
	path := os.Getenv("HOPCACHE")
	if path == "" {
		path = filepath.Join(b.TempDir(), "hopcache")
		Spend(b, "go", "build", "-o", path, "github.com/hopcache/hopcache/cmd/hopcache")
	}
	return path
}

// Spend runs a whole process, and returns its output and its processor time in seconds.
func Spend(b *testing.B, name string, args ...string) ([]byte, float64, *os.ProcessState) {
	b.Helper()
	cmd := exec.CommandContext(b.Context(), name, args...)
	out, err := cmd.Output()
	if err != nil {
		b.Fatalf("%v: %v", cmd, err)
	}
	return out, (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), cmd.ProcessState
}

// RunArgs returns the arguments that run a scenario with these settings.
func RunArgs(settings ...[]string) []string {
	args := []string{"run", "--json"}
	for _, setting := range slices.Concat(settings...) {
		args = append(args, "--set", setting)
	}
	return args
}
