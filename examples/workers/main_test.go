package main

import (
	"os"
	"os/exec"
	"regexp"
	"testing"
)

// TestMain makes the test binary the example, in the test's child and in all that this starts.
func TestMain(m *testing.M) {
	if os.Getenv("RUN_EXAMPLE") == "" {
		os.Exit(m.Run())
	}
	main()
}

func TestEveryRunIsPrinted(t *testing.T) {
	if testing.Short() {
		t.Skip("it starts seven processes")
	}
	cmd := exec.CommandContext(t.Context(), os.Args[0])
	cmd.Env = append(os.Environ(), "RUN_EXAMPLE=1")
	out, err := cmd.CombinedOutput()
	if rows := regexp.MustCompile(`(?m)^(appc|none) +\d+ +([\d.]+ *){5}$`).FindAll(out, -1); err != nil || len(rows) != 6 {
		t.Errorf("%v; want 6 points of 5 runs:\n%s", err, out)
	}
}
