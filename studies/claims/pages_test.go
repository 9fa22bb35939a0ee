package main

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/hopcache/hopcache/experiment/sweep"
)

// sweepBriefly runs a trial's preset for an instant, on two seeds.
func sweepBriefly(t *testing.T, tried *trial, store string) {
	t.Helper()
	e, err := sweep.Load(tried.preset)
	if err != nil {
		t.Fatal(err)
	}
	err = errors.Join(e.Set("warmup=0s", "duration=300ms", "workload.timeout=200ms"), e.SetSeeds(2))
	if err != nil {
		t.Fatal(err)
	}
	_, err = sweep.Run(t.Context(), e, tried.file(store), sweep.WithJobs(1))
	if err != nil {
		t.Fatal(err)
	}
}

func TestPagesComeOnlyFromAWholeStoreThatBearsThemOut(t *testing.T) {
	store, docs := t.TempDir(), t.TempDir()
	for _, tried := range trials[1:] {
		sweepBriefly(t, tried, store)
	}
	_, err := gather(store, 2)
	if !errors.Is(err, errIncomplete) || !strings.HasSuffix(err.Error(), "lacks runs of "+trials[0].preset) {
		t.Errorf("without one trial, got %v", err)
	}

	sweepBriefly(t, trials[0], store)
	err = run(t.Context(), os.Stderr, []string{"-no-runs", "-store", store, "-docs", docs})
	if !errors.Is(err, errIncomplete) {
		t.Errorf("with too few seeds, got %v", err)
	}

	e, err := gather(store, 2)
	if err != nil {
		t.Fatal(err)
	}
	// Any other error would mean that the text names a claim, a contrast or a measure that does not exist.
	err = publish(e, templates, docs, docs)
	if !errors.Is(err, errUntrue) {
		t.Errorf("with runs that are too short to show anything, got %v", err)
	}
	written, err := os.ReadDir(docs)
	if err != nil || len(written) > 0 {
		t.Fatalf("the refusals wrote %v: %v", written, err)
	}

	err = publish(e, fstest.MapFS{"claims.md.tmpl": {Data: []byte("{{.Seeds}} seeds")}}, docs, docs)
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(filepath.Join(docs, "claims.md"))
	if err != nil || string(text) != "2 seeds" {
		t.Errorf("the page is %q: %v", text, err)
	}
	checkFigures(t, docs)
}

func checkFigures(t *testing.T, docs string) {
	t.Helper()
	text, err := templates.ReadFile("claims.md.tmpl")
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range figures {
		svg, err := os.ReadFile(filepath.Join(docs, f.path()))
		if err != nil || !bytes.Contains(svg, []byte(">"+f.y+"<")) || !bytes.Contains(text, []byte("("+f.path()+")")) {
			t.Errorf("%s is missing, lacks its label, or is not on the page: %v", f.path(), err)
		}
	}
}

func TestAnUnknownPresetIsRefused(t *testing.T) {
	_, err := choose([]string{"trial-appc", "quick"})
	if err == nil || !strings.Contains(err.Error(), `"quick" is no trial`) {
		t.Errorf("got %v", err)
	}
}
