package grid

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"

	"github.com/hopcache/hopcache/experiment/internal/wire"
)

// Describe returns the size and the hash of a file's bytes.
func Describe(path string) (*wire.File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	digest := sha256.New()
	size, err := io.Copy(digest, file)
	return &wire.File{Path: path, Size: size, Sha256: hex.EncodeToString(digest.Sum(nil))}, err
}

// inputs describes each file once, however many points name it.
type inputs map[string]*wire.File

func (known inputs) describe(path string) (file *wire.File, err error) {
	if known[path] == nil {
		known[path], err = Describe(path)
	}
	return known[path], err
}
