//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const root = "../.."

// checkout returns a folder with the files of a commit.
func checkout(b *testing.B, commit string) string {
	b.Helper()
	folder, archive := b.TempDir(), filepath.Join(b.TempDir(), "source.tar")
	spend(b, "git", "-C", root, "archive", "-o", archive, commit)
	spend(b, "tar", "-C", folder, "-xf", archive)
	return folder
}

func baseline(b *testing.B) string {
	b.Helper()
	commit := os.Getenv("BASELINE")
	if commit == "" {
		b.Skip("BASELINE must name a commit to compare with")
	}
	return checkout(b, commit)
}

// expense is in seconds.
type expense struct{ wall, processor float64 }

func (e *expense) add(b *testing.B, name string, args ...string) {
	b.Helper()
	began := time.Now() //nolint:forbidigo // it is what the benchmark measures
	_, processor, _ := spend(b, name, args...)
	e.wall += time.Since(began).Seconds() //nolint:forbidigo // the same
	e.processor += processor
}

func reportGain(b *testing.B, before, now expense) {
	b.Helper()
	b.ReportMetric(now.wall/float64(b.N), "s")
	b.ReportMetric(before.wall/now.wall, "baseline/now")
	b.ReportMetric(before.processor/now.processor, "baseline/now-processor")
}

// BenchmarkStudy runs a sweep on all cores, by turns with the command of the baseline and with this one.
func BenchmarkStudy(b *testing.B) {
	earlier, hopcache := filepath.Join(b.TempDir(), "hopcache"), hopcacheCommand(b)
	spend(b, "go", "build", "-C", baseline(b), "-o", earlier, "./cmd/hopcache")
	study := func() []string {
		return []string{"sweep", "appc-nodes", "--seeds", "3", "--db", filepath.Join(b.TempDir(), "study.db")}
	}
	var before, now expense
	for b.Loop() {
		before.add(b, earlier, study()...)
		now.add(b, hopcache, study()...)
	}
	reportGain(b, before, now)
}

// BenchmarkNewcomer runs the README's first two commands with an empty build cache, in the baseline and in HEAD.
func BenchmarkNewcomer(b *testing.B) {
	earlier, present := baseline(b), checkout(b, "HEAD")
	var before, now expense
	for b.Loop() {
		before.follow(b, earlier)
		now.follow(b, present)
	}
	reportGain(b, before, now)
}

func (e *expense) follow(b *testing.B, folder string) {
	b.Helper()
	readme, err := os.ReadFile(filepath.Join(folder, "README.md"))
	if err != nil {
		b.Fatal(err)
	}
	var commands []string
	for line := range strings.Lines(string(readme)) {
		if strings.HasPrefix(line, "    go ") {
			commands = append(commands, line)
		}
	}
	if len(commands) < 2 {
		b.Fatalf("the README has the commands %q, want two", commands)
	}
	cache := "GOCACHE=" + b.TempDir()
	for _, command := range commands[:2] {
		e.add(b, "env", append([]string{"-C", folder, cache}, strings.Fields(command)...)...)
		b.Logf("after %s: %+v", strings.TrimSpace(command), *e)
	}
}
