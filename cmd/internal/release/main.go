// Release checks that this checkout keeps what each commit in RELEASES gave its users. It builds
// that commit, and compares the two: the Go API, the command line, the scenario keys, the fields of
// the JSON, the export of a results file, a key file, and live nodes with their directory.
// Run it in the root of a clone that has the history.
package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

func main() {
	if err := guardAll(); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func guardAll() error {
	listed, err := os.ReadFile("RELEASES")
	if err != nil {
		return err
	}
	root, err := os.Getwd()
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "release")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }() // a leftover does no harm
	present, err := build(root, filepath.Join(scratch, "present"))
	if err != nil {
		return err
	}
	for commit := range strings.FieldsSeq(string(listed)) {
		released, err := buildCommit(commit, filepath.Join(scratch, commit))
		if err != nil {
			return err
		}
		if err := guard(commit, released, present); err != nil {
			return err
		}
	}
	return nil
}

// A check returns what the release has and the present code lacks, and how many things it compared.
type check func(released, present program) (lost []string, compared int, err error)

// errNotReleased is from a check of something that came after the release.
var errNotReleased = errors.New("the release does not have it")

func guard(commit string, released, present program) error {
	losses := 0
	for _, c := range []struct {
		what string
		check
	}{
		{"exported packages", checkAPI},
		{"commands, flags and presets", checkCommands},
		{"scenarios and values of keys", checkKeys},
		{"fields of JSON", checkFields},
		{"cells of an exported results file", checkResultsFile},
		{"key files", checkKeyFile},
		{"reads in a live cluster that is upgraded node by node", checkLive},
	} {
		lost, compared, err := c.check(released, present)
		switch {
		case errors.Is(err, errNotReleased):
			continue
		case err != nil:
			return fmt.Errorf("%s: %w", c.what, err)
		case compared == 0:
			return fmt.Errorf("found no %s in %s", c.what, commit)
		}
		fmt.Printf("%s: %d %s, %d broken\n", commit, compared, c.what, len(lost))
		for _, loss := range lost {
			fmt.Println("   ", loss)
		}
		losses += len(lost)
	}
	if losses > 0 {
		return fmt.Errorf("users of %s would lose what is listed above", commit)
	}
	return nil
}
