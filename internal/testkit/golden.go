// Package testkit has what the tests of many packages need: golden files, numbers of seeds, and the
// public files beside the checkout.
package testkit

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// Updating reports whether golden files are to be rewritten. It is an environment variable and not
// a flag, so that it works with go test ./... whether or not a package has such files.
func Updating() bool { return os.Getenv("UPDATE_GOLDEN") != "" }

// Golden fails the test unless got is the content of testdata/name.
func Golden(t *testing.T, name, got string) {
	t.Helper()
	GoldenFile(t, filepath.Join("testdata", name), got)
}

// GoldenFile is Golden for a file anywhere, such as a page of the manual.
func GoldenFile(t *testing.T, path, got string) {
	t.Helper()
	if Updating() {
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(got), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(path)
	if err != nil {
		t.Fatalf("%v; UPDATE_GOLDEN=1 writes it", err)
	}
	if diff := cmp.Diff(strings.Split(string(want), "\n"), strings.Split(got, "\n")); diff != "" {
		t.Errorf("%s differs (-want +got); if that is meant, UPDATE_GOLDEN=1 rewrites it\n%s", path, diff)
	}
}
