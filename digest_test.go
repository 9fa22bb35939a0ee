package hopcache

import (
	"testing"
	"testing/fstest"
)

func TestDigestFollowsWhatIsCompiled(t *testing.T) {
	after := func(edited string) string {
		files := fstest.MapFS{"go.mod": {}, "sim/clock.go": {}}
		files[edited] = &fstest.MapFile{Data: []byte("edited")}
		text, err := digest(files)
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	for path, counts := range map[string]bool{
		"go.mod": true, "sim/clock.go": true, "sim/new/new.go": true,
		"sim/clock_test.go": false, "sim/testdata/a.go": false, "sim/cpu.prof": false,
	} {
		if changed := after(path) != after("README.md"); changed != counts {
			t.Errorf("editing %s changes the digest: %v, want %v", path, changed, counts)
		}
	}
}

func TestDigestCoversTheNamesOfFiles(t *testing.T) {
	file := &fstest.MapFile{Data: []byte("package radio")}
	before, _ := digest(fstest.MapFS{"radio.go": file})
	after, _ := digest(fstest.MapFS{"radio_linux.go": file})
	if before == after {
		t.Error("the digest is the same after a file was renamed")
	}
}
