// Package hopcache runs cooperative caching protocols on a simulated mobile ad hoc network.
//
// This package only tells which hopcache it is. Package experiment runs scenarios, experiment/sweep
// runs thousands of them, consistency is the contract for a scheme, actors/actortest tests one, and
// cli is the command.
package hopcache

import (
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"strings"
	"sync"

	"github.com/cespare/xxhash/v2"
)

// Only a package at the root can embed the others. It takes whole folders, tests and all: a pattern
// cannot leave those out, and a list of files would miss one that somebody adds.
//
//go:embed go.mod actors cluster consistency energy experiment extend internal observe sim
var files embed.FS

var sourceDigest = sync.OnceValue(func() string {
	sum, _ := digest(files) // embedded files can always be read
	return sum
})

// SourceDigest identifies the code that the simulator was built from. A hash of the executable would
// differ between processors, and a VCS stamp is missing under go run and blind to uncommitted edits.
func SourceDigest() string { return sourceDigest() }

// digest is a hash of go.mod and of every Go file that is not a test. Each file counts by a quick hash,
// as they are megabytes together, and every start of a sweep or a worker reads them.
func digest(files fs.FS) (string, error) {
	all, one, buffer := sha256.New(), xxhash.New(), make([]byte, 4096)
	err := fs.WalkDir(files, ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.Name() == "testdata":
			return fs.SkipDir
		case path != "go.mod" && !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go"):
			return nil
		}
		file, err := files.Open(path)
		if err != nil {
			return err
		}
		one.Reset()
		_, err = io.CopyBuffer(one, file, buffer)
		all.Write(one.Sum(append(append(buffer[:0], path...), 0)))
		return errors.Join(err, file.Close())
	})
	return hex.EncodeToString(all.Sum(nil)), err
}
