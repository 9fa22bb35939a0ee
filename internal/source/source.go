// Package source identifies the code that a program was built from. A hash of the executable would
// differ between processors, and a VCS stamp is missing under go run and blind to uncommitted edits.
package source

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io/fs"
	"strings"
)

// Files is the simulator's source. Importing the module's root package sets it.
var Files fs.FS

// Digest is a hash of go.mod and of every Go file that is not a test.
func Digest(files fs.FS) (string, error) {
	digest := sha256.New()
	err := fs.WalkDir(files, ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.Name() == "testdata":
			return fs.SkipDir
		case path != "go.mod" && !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go"):
			return nil
		}
		content, err := fs.ReadFile(files, path)
		fmt.Fprintf(digest, "%q %d\n%s", path, len(content), content)
		return err
	})
	return hex.EncodeToString(digest.Sum(nil)), err
}
