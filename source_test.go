package hopcache

import (
	"io/fs"
	"os/exec"
	"strings"
	"testing"
)

const module = "github.com/hopcache/hopcache/"

func importsOf(t *testing.T, pkg string) []string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "go", "list", "-deps", pkg).Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Fields(string(out))
}

func TestBuildIdentityCoversTheSimulator(t *testing.T) {
	for _, path := range importsOf(t, "./experiment") {
		if folder, ours := strings.CutPrefix(path, module); ours {
			if sources, _ := fs.Glob(files, folder+"/*.go"); len(sources) == 0 {
				t.Errorf("%s can change a result; embed it in source.go", folder)
			}
		}
	}
}

func TestOnlySweepsNeedGRPCAndSQLite(t *testing.T) {
	for _, path := range importsOf(t, "./experiment") {
		if strings.HasPrefix(path, "google.golang.org/grpc") || strings.HasPrefix(path, "modernc.org/") {
			t.Errorf("package experiment imports %s", path)
		}
	}
}
