package examples_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	// The programs under test import these. Doing so too makes go test notice when they change.
	_ "github.com/hopcache/hopcache/actors/actortest"
	_ "github.com/hopcache/hopcache/cli"
	"github.com/hopcache/hopcache/internal/testkit"
)

func output(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s%s", cmd, err, out, &stderr)
	}
	return string(out)
}

// programs are the examples that only print.
var programs = []string{"cluster", "partition", "battery", "library", "stale", "workers"}

// buildPrograms makes each example a package of one program, since a link takes longer than any of them runs.
func buildPrograms(t *testing.T) (program string) {
	t.Helper()
	files := map[string]string{}
	var imports, cases strings.Builder
	for _, name := range programs {
		paths, _ := filepath.Glob(name + "/*.go")
		for _, path := range paths {
			files[path] = strings.NewReplacer("\npackage main\n", "\npackage "+name+"\n", "func main()", "func Main()").Replace("\n" + read(t, path))
		}
		fmt.Fprintf(&imports, "import %q\n", outsideModule+"/"+name)
		fmt.Fprintf(&cases, "case %q: %[1]s.Main()\n", name)
	}
	files["main.go"] = fmt.Sprintf("package main\nimport \"os\"\n%sfunc main() { switch os.Getenv(\"EXAMPLE\") {\n%s}}\n", &imports, &cases)
	return buildModule(t, files, "build")
}

func TestExamplesPrintWhatTheyDid(t *testing.T) {
	t.Parallel()
	program := buildPrograms(t)
	for _, name := range programs {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			cmd := exec.CommandContext(t.Context(), program)
			cmd.Env = append(os.Environ(), "EXAMPLE="+name)
			printed := output(t, cmd)
			if name == "workers" {
				if rows := regexp.MustCompile(`(?m)^(appc|none) +\d+ +([\d.]+ *){5}$`).FindAllString(printed, -1); len(rows) != 6 {
					t.Errorf("want 6 points of 5 runs:\n%s", printed)
				}
				return
			}
			if name == "stale" && !regexp.MustCompile(`\ndelta +[1-9].*\nstrong +0 of`).MatchString(printed) {
				t.Errorf("want stale answers at level delta alone:\n%s", printed)
			}
			testkit.Golden(t, name+".txt", printed)
		})
	}
}
