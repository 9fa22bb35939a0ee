//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/internal/input/textfile"
)

// unpack is for ns-2, which reads no gzip.
func unpack(b *testing.B, path string) string {
	b.Helper()
	plain := filepath.Join(b.TempDir(), "movement.ns2")
	text, err := textfile.At(path).Text(1 << 30)
	if err == nil {
		err = os.WriteFile(plain, []byte(text), 0o666)
	}
	if err != nil {
		b.Fatal(err)
	}
	return plain
}

// BenchmarkAgainstNS2 gives both the first two runs of each case with movement, in turns.
// The target is ns-2/hopcache ≥ 35.
func BenchmarkAgainstNS2(b *testing.B) {
	if _, err := exec.LookPath("ns"); err != nil {
		b.Skip("ns-2 is not installed")
	}
	const folder = "ns2/reference"
	cases, err := readCases(ns2{}, folder)
	if err != nil {
		b.Fatal(err)
	}
	hopcache := hopcacheCommand(b)
	var theirs, ours, starts float64
	for b.Loop() {
		for _, c := range cases {
			for i := 0; i < 2 && strings.HasPrefix(c.name, "n"); i++ {
				row := c.runs[i].row
				movement := unpack(b, filepath.Join(folder, row["movement"]))
				_, other, _ := spend(b, "ns", "ns2/flows.tcl", movement, filepath.Join(folder, row["flows"]),
					row["nodes"], row["side_m"], row["seconds"], row["seed"], "-")
				_, own, _ := spend(b, hopcache, runArgs(c.runs[i].settings, []string{"mobility.file=" + movement})...)
				_, start, _ := spend(b, hopcache, "version")
				theirs, ours, starts = theirs+other, ours+own, starts+start
			}
		}
	}
	b.ReportMetric(theirs/float64(b.N), "ns-2-s")
	b.ReportMetric(ours/float64(b.N), "hopcache-s")
	b.ReportMetric(starts/float64(b.N), "start-s")
	b.ReportMetric(theirs/ours, "ns-2/hopcache")
	b.ReportMetric(theirs/(ours-starts), "ns-2/hopcache-without-start")
}

// BenchmarkStartUp sets hopcache version against two Go programs that do nothing. The second only imports
// Proto.Actor, and so shows how much of the time is not ours to save. The target is hopcache/empty ≤ 3.5.
func BenchmarkStartUp(b *testing.B) {
	empty := idleProgram(b, "")
	actors := idleProgram(b, `import _ "github.com/asynkron/protoactor-go/actor"`)
	hopcache := hopcacheCommand(b)
	var ofEmpty, ofActors, ours expense
	for b.Loop() {
		ofEmpty.add(b, empty)
		ofActors.add(b, actors)
		ours.add(b, hopcache, "version")
	}
	b.ReportMetric(1000*ours.processor/float64(b.N), "ms")
	b.ReportMetric(ours.processor/ofEmpty.processor, "hopcache/empty")
	b.ReportMetric(ofActors.processor/ofEmpty.processor, "protoactor/empty")
}

func idleProgram(b *testing.B, imports string) string {
	b.Helper()
	program := filepath.Join(b.TempDir(), "idle")
	err := os.WriteFile(program+".go", []byte("package main\n"+imports+"\nfunc main() {}\n"), 0o666)
	if err != nil {
		b.Fatal(err)
	}
	spend(b, "go", "build", "-o", program, program+".go")
	return program
}
