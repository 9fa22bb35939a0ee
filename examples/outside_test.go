package examples_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	// The other module imports these. Doing so too makes go test notice when they change.
	_ "github.com/hopcache/hopcache/check"
	_ "github.com/hopcache/hopcache/consistency/conformance"
	_ "github.com/hopcache/hopcache/extend"
)

// outside lists the examples that change hopcache, with the most lines that each may have.
var outside = map[string]int{
	"customscheme": 80,
	"election":     60, "eviction": 60, "movement": 60, "variant": 60, "values": 60, "observer": 60, "clustered": 60, "cells": 60,
	"distance": 60, "lean": 60, "prefetch": 60, "rules": 60,
}

// dispatcher makes the module's test binary act as the example that EXAMPLE names, so that one link serves all.
const dispatcher = `package main

import (
	"os"
	"testing"
)

func TestMain(m *testing.M) {
	switch os.Getenv("EXAMPLE") {
%s	}
	m.Run()
}
`

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// buildOutside copies the examples into one package of another module, where the compiler bars internal packages.
func buildOutside(t *testing.T) (program string) {
	t.Helper()
	files := map[string]string{
		"gossip_test.go":    read(t, "customscheme/gossip_test.go"),
		"library_test.go":   read(t, "testdata/outside/library_test.go"),
		"decisions_test.go": read(t, "testdata/outside/decisions_test.go"),
	}
	var cases strings.Builder
	for name, most := range outside {
		source := read(t, name+"/main.go")
		if lines := strings.Count(source, "\n"); lines > most {
			t.Errorf("the example %s has %d lines; %d must do", name, lines, most)
		}
		files[name+".go"] = strings.Replace(source, "func main()", "func main_"+name+"()", 1)
		fmt.Fprintf(&cases, "\tcase %q:\n\t\tmain_%[1]s()\n", name)
	}
	files["main_test.go"] = fmt.Sprintf(dispatcher, &cases)
	return buildModule(t, files, "test", "-c", "-vet=off")
}

const outsideModule = "example.org/outside"

// buildModule writes the files of another module that requires this checkout, and builds it with a command of go.
func buildModule(t *testing.T, files map[string]string, command ...string) (program string) {
	t.Helper()
	if testing.Short() {
		t.Skip("builds programs")
	}
	const module = "github.com/hopcache/hopcache"
	root, _ := filepath.Abs("..")
	files["go.sum"] = read(t, "../go.sum")
	files["go.mod"] = strings.Replace(read(t, "../go.mod"), module, outsideModule, 1) +
		"require " + module + " v0.0.0\nreplace " + module + " => " + strconv.Quote(root) + "\n"
	folder := t.TempDir()
	for name, text := range files {
		path := filepath.Join(folder, name)
		err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666))
		if err != nil {
			t.Fatal(err)
		}
	}
	program = filepath.Join(folder, "outside.exe")
	cmd := exec.CommandContext(t.Context(), "go", append(command, "-ldflags=-s -w", "-o", program)...)
	cmd.Dir = folder
	output(t, cmd)
	return program
}

func TestAnotherModuleCanChangeEachPart(t *testing.T) {
	t.Parallel()
	program, variants := buildOutside(t), read(t, "variant/variants.yaml")
	if out, err := exec.CommandContext(t.Context(), program).CombinedOutput(); err != nil {
		t.Errorf("the module's own tests: %v\n%s", err, out)
	}
	testscript.Run(t, testscript.Params{Dir: "testdata/outside", Setup: func(env *testscript.Env) error {
		env.Setenv("PROGRAM", program)
		return os.WriteFile(filepath.Join(env.WorkDir, "variants.yaml"), []byte(variants), 0o666)
	}})
}
