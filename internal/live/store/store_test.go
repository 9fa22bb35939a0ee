package store

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.etcd.io/bbolt"

	"github.com/hopcache/hopcache/internal/live/core"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// newStore returns the path and the bytes of a store with one record.
func newStore(t *testing.T) (string, []byte) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "0.db")
	must(t, Create(path, []core.Edit{{Key: "1234", Value: "56789"}}))
	content, err := os.ReadFile(path)
	must(t, err)
	return path, content
}

func change(t *testing.T, path string, edit func(*bbolt.Tx) error) {
	t.Helper()
	db, err := bbolt.Open(path, 0, nil)
	must(t, err)
	must(t, errors.Join(db.Update(edit), db.Close()))
}

// e3069283 is the check value of CRC-32C: that of "123456789".
func TestTheBytesOfFormat1(t *testing.T) {
	path, _ := newStore(t)
	change(t, path, func(tx *bbolt.Tx) error {
		format, record := tx.Bucket([]byte("hopcache")).Get([]byte("format")), tx.Bucket([]byte("records")).Get([]byte("1234"))
		if string(format) != "1" || string(record) != "56789\xe3\x06\x92\x83" {
			t.Errorf("the format is %q, and the record %q", format, record)
		}
		return tx.Bucket([]byte("hopcache")).Put([]byte("format"), []byte("2"))
	})
	if _, err := Open(path, 0); err == nil || !strings.Contains(err.Error(), "has format 2, and this release reads format 1") {
		t.Errorf("a later format gives %v", err)
	}
}

func TestADamagedStoreIsNamedAndLeftAsItIs(t *testing.T) {
	path, whole := newStore(t)
	page := os.Getpagesize()
	for name, content := range map[string][]byte{
		"empty":         {},
		"text":          []byte("not a store"),
		"noise":         bytes.Repeat([]byte{0xa5}, len(whole)),
		"cut short":     whole[:2*page],
		"cut later":     whole[:5*page],
		"pages of zero": append(bytes.Clone(whole[:2*page]), make([]byte, len(whole)-2*page)...),
		"a changed bit": bytes.ReplaceAll(whole, []byte("56789"), []byte("56788")),
	} {
		path := fmt.Sprint(path, name)
		must(t, os.WriteFile(path, content, 0o600))
		f, err := Open(path, 0)
		if err == nil {
			_, err = f.Get("1234")
			must(t, f.Close())
			if err == nil {
				t.Errorf("%s: the record is read", name)
			}
		} else if !errors.Is(err, core.ErrStoreLost) {
			t.Errorf("%s: %v", name, err)
		}
		if after, _ := os.ReadFile(path); !bytes.Equal(after, content) {
			t.Errorf("%s: the file has been changed", name)
		}
	}
}

func TestAStoreIsNeitherMadeTwiceNorOpenedTwice(t *testing.T) {
	path, _ := newStore(t)
	if err := Create(path, nil); !errors.Is(err, os.ErrExist) {
		t.Errorf("a second Create gives %v", err)
	}
	f, err := Open(path, 0)
	must(t, err)
	defer func() { must(t, f.Close()) }()
	if _, err := Open(path, 0); err == nil || !strings.Contains(err.Error(), "in use") {
		t.Errorf("a second Open gives %v", err)
	}
}

func TestAChangeThatDoesNotFitIsSurelyNotMade(t *testing.T) {
	path, content := newStore(t)
	f, err := Open(path, len(content))
	must(t, err)
	defer func() { must(t, f.Close()) }()
	err = f.Apply([]core.Edit{{Key: "1234"}, {Key: "large", Value: strings.Repeat("x", 1<<20)}})
	if err == nil || errors.Is(err, core.ErrUnsure) {
		t.Fatalf("the error is %v", err)
	}
	if value, err := f.Get("1234"); value != "56789" {
		t.Errorf("the record is %q, %v", value, err)
	}
}

func TestSalvageSurvivesAnyChangedByteAndInventsNothing(t *testing.T) {
	path := filepath.Join(t.TempDir(), "0.db")
	var records []core.Edit
	for i := range 40 {
		records = append(records, core.Edit{Key: fmt.Sprint("s", i), Value: strings.Repeat(fmt.Sprint("s", i), 100)})
	}
	must(t, Create(path, records))
	whole, err := os.ReadFile(path)
	must(t, err)
	for page := 0; page < len(whole); page += os.Getpagesize() {
		for at := page; at < page+48; at += 2 { // its header and first elements
			changed := bytes.Clone(whole)
			changed[at] ^= 0x81
			must(t, os.WriteFile(path, changed, 0o600))
			seen := map[string]bool{}
			found, err := Salvage(path, func(key, value string) error {
				if seen[key] = true; value != strings.Repeat(key, 100) {
					t.Errorf("with byte %d changed, %q is %.20q", at, key, value)
				}
				return nil
			})
			if err == nil && len(seen) < len(records) && !found.Damaged {
				t.Errorf("with byte %d changed, %d records are read, and no damage is found", at, len(seen))
			}
		}
	}
}

func TestAReaderThatHangsHoldsBackOneWrite(t *testing.T) {
	t.Parallel()
	path, _ := newStore(t)
	f, err := Open(path, 0)
	must(t, err)
	defer func() { must(t, f.Close()) }()
	reader := readMark(path)
	reader.askForPause()
	began := time.Now()
	must(t, f.Apply(nil))
	if waited := time.Since(began); waited < longestPause || !f.mark.overstayed {
		t.Errorf("the write waited %v", waited)
	}
	reader.close()
	must(t, f.Apply(nil))
	if f.mark.overstayed {
		t.Error("the next reader would get no pause")
	}
}
