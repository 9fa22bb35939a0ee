package live

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/store"
	"github.com/hopcache/hopcache/internal/live/wire"
)

// dumpFormat is the version of the format of a dump.
const dumpFormat = 1

// dumpLine is one line of JSON. A dump has a first line, a line for each key, and a last line.
type dumpLine struct {
	Format  int    `json:"hopcache_dump,omitempty"`
	Cluster string `json:"cluster,omitempty"`
	Owner   *int   `json:"owner,omitempty"`

	// What is not UTF-8 goes in base64.
	Name       *string `json:"name,omitempty"`
	NameBytes  []byte  `json:"name_base64,omitempty"`
	Version    uint64  `json:"version,omitempty"`
	Value      *string `json:"value,omitempty"`
	ValueBytes []byte  `json:"value_base64,omitempty"`

	Keys    *int `json:"keys,omitempty"`
	Damaged bool `json:"damaged,omitempty"`
}

func textOrBytes(data string) (*string, []byte) {
	if utf8.ValidString(data) {
		return &data, nil
	}
	return nil, []byte(data)
}

// Dumped says what Dump has found.
type Dumped struct {
	Keys int
	// Damaged is set if a part of the store could not be read. Keys may then be missing, or have an older value.
	Damaged bool
	// Older is set if the store is known to be an older copy.
	Older bool
}

// Dump writes the keys and values of an owner as they were at one instant, for Spec.Dumps. It needs only
// the store, and changes nothing. The node may be running, stopped, or refuse to start on that store.
func Dump(dir string, id int, out io.Writer) (Dumped, error) {
	path := storePath(dir, id)
	if outside := filepath.Join(dir, filepath.Base(path)); !exists(path) && exists(outside) {
		path = outside
	}
	var contents core.Contents
	found, err := store.Salvage(path, contents.Add)
	entries := contents.Entries()
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return Dumped{}, fmt.Errorf("%w whose store is here: %s does not exist", ErrNoNode, path)
	case err != nil:
		return Dumped{}, err
	case contents.ClusterID == "" && len(entries) == 0:
		return Dumped{}, fmt.Errorf("%w: no record of %s can be read", ErrStoreLost, path)
	case contents.ClusterID != "":
		id = contents.Node
	}
	slices.SortFunc(entries, func(a, b wire.Entry) int { return cmp.Compare(a.Name, b.Name) })
	lines := []dumpLine{{Format: dumpFormat, Cluster: contents.ClusterID, Owner: &id}}
	for _, e := range entries {
		line := dumpLine{Version: e.Version}
		line.Name, line.NameBytes = textOrBytes(e.Name)
		line.Value, line.ValueBytes = textOrBytes(e.Value)
		lines = append(lines, line)
	}
	lines = append(lines, dumpLine{Keys: new(len(entries)), Damaged: found.Damaged})
	return Dumped{Keys: len(entries), Damaged: found.Damaged, Older: found.Older || contents.Condemned}, writeLines(out, lines)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// writeLines writes only ASCII, so that no change of the file's encoding can change a value.
func writeLines(out io.Writer, lines []dumpLine) error {
	buffered := bufio.NewWriter(out) // it keeps its first error for Flush
	for _, line := range lines {
		text, err := json.Marshal(line)
		if err != nil {
			return err
		}
		for _, unit := range utf16.Encode(bytes.Runes(append(text, '\n'))) {
			if unit < utf8.RuneSelf {
				_ = buffered.WriteByte(byte(unit))
			} else {
				fmt.Fprintf(buffered, `\u%04x`, unit)
			}
		}
	}
	return buffered.Flush()
}

// dumpReader gathers the keys of dumps. A file may hold several, one after another.
//
// Invariant: owner is nil except between a first line and its last.
type dumpReader struct {
	values   map[string][]byte // by OWNER/NAME
	owners   []int
	warnings []string

	owner *int
	keys  int // since the first line
}

func (r *dumpReader) read(path string) error {
	dumps := len(r.owners)
	err := textfile.At(path).EachLine(func(_ int, line string) error {
		if strings.TrimSpace(line) == "" {
			return nil
		}
		return r.take(line, path)
	})
	switch {
	case err != nil:
		return err
	case r.owner != nil:
		return fmt.Errorf("%s is cut off: the line that counts its keys is missing", path)
	case len(r.owners) == dumps:
		return fmt.Errorf("%s is empty", path)
	}
	return nil
}

func (r *dumpReader) take(text, path string) error {
	var line dumpLine
	err := json.Unmarshal([]byte(text), &line)
	switch {
	case r.owner == nil && (err != nil || line.Format == 0):
		return errors.New("this is not the first line of a dump, as the command dump writes it")
	case err != nil:
		return fmt.Errorf("the line is cut off or changed: %w", err)
	case line.Format != 0:
		return r.begin(line)
	case line.Keys == nil:
		return r.takeKey(line)
	case *line.Keys != r.keys:
		return fmt.Errorf("this line counts %d keys, but the dump has %d", *line.Keys, r.keys)
	case line.Damaged:
		r.warnings = append(r.warnings, path+" is of a damaged store, so keys may be missing, or have an older value")
	}
	r.owner = nil
	return nil
}

func (r *dumpReader) begin(line dumpLine) error {
	switch {
	case line.Format != dumpFormat:
		return fmt.Errorf("the dump has format %d, and this release reads format %d", line.Format, dumpFormat)
	case r.owner != nil:
		return errors.New("the dump before this line is cut off")
	case line.Owner == nil || *line.Owner < 0:
		return errors.New("the line names no owner")
	case slices.Contains(r.owners, *line.Owner):
		return fmt.Errorf("this is a second dump of node %d", *line.Owner)
	}
	r.owner, r.keys, r.owners = line.Owner, 0, append(r.owners, *line.Owner)
	return nil
}

func (r *dumpReader) takeKey(line dumpLine) error {
	if (line.Name == nil) == (line.NameBytes == nil) || (line.Value == nil) == (line.ValueBytes == nil) {
		return errors.New("a key needs one of name and name_base64, and one of value and value_base64")
	}
	either := func(text *string, bytes []byte) string {
		if text != nil {
			return *text
		}
		return string(bytes)
	}
	w := wire.Write{Name: either(line.Name, line.NameBytes), Value: either(line.Value, line.ValueBytes)}
	if err := core.CheckWrite(w); err != nil {
		return err
	}
	key := strconv.Itoa(*r.owner) + "/" + w.Name
	if _, twice := r.values[key]; twice {
		return fmt.Errorf("the key %s comes twice", textfile.Quote(key))
	}
	r.values[key] = []byte(w.Value)
	r.keys++
	return nil
}
