// Package store keeps a live node's records in a bbolt file, and notices when that is lost, damaged or
// replaced by an older copy.
package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"syscall"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/hopcache/hopcache/internal/live/core"
)

// Format is the version of the store's format.
const Format = 1

// The file has the bucket "hopcache", whose key "format" holds Format as text, and the bucket "records".
var aboutBucket, formatKey, recordsBucket = []byte("hopcache"), []byte("format"), []byte("records")

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// File implements core.Store.
type File struct {
	db   *bbolt.DB
	mark mark
}

// Create writes a new store, and its mark. It fails if either exists.
func Create(path string, records []core.Edit) error {
	exclusive := func(name string, flag int, mode os.FileMode) (*os.File, error) {
		return os.OpenFile(name, flag|os.O_EXCL, mode)
	}
	db, err := bbolt.Open(path, 0o600, &bbolt.Options{OpenFile: exclusive})
	if err != nil {
		return err
	}
	err = db.Update(func(tx *bbolt.Tx) error {
		about, err := tx.CreateBucket(aboutBucket)
		if err != nil {
			return err
		}
		if _, err := tx.CreateBucket(recordsBucket); err != nil {
			return err
		}
		return errors.Join(about.Put(formatKey, []byte(strconv.Itoa(Format))), edit(tx, records))
	})
	return errors.Join(err, db.Close(), createMark(path))
}

// Open opens a store that Create has written. The file may grow to limit bytes, or without end if that is 0.
func Open(path string, limit int) (*File, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, missing(path)
	case err != nil:
		return nil, err
	case info.Size() == 0: // bbolt would make a new store of it
		return nil, damaged(path, errors.New("it is empty"))
	}
	f := &File{}
	err = f.open(path, limit, info.Size())
	if err != nil && f.db != nil {
		_ = f.Close() // the first error says more
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

// missing knows a lost store by the mark that it has left.
func missing(path string) error {
	exists := func(path string) bool {
		_, err := os.Stat(path)
		return err == nil
	}
	folder := filepath.Dir(path)
	if outside := filepath.Join(filepath.Dir(folder), filepath.Base(path)); exists(outside) {
		return core.Misplaced("%s belongs in the folder %s; move it there, with its mark", outside, folder)
	}
	if exists(markPath(path)) {
		return fmt.Errorf("%w: %s does not exist; %s", core.ErrStoreLost, path, core.StartOver)
	}
	return core.Misplaced("%s does not exist; move this owner's store and its mark there, or if the node has never owned keys in this cluster, start it once with --new-store", path)
}

func otherFormat(path, format string) error {
	return fmt.Errorf("%s has format %s, and this release reads format %d", path, format, Format)
}

func damaged(path string, err error) error {
	return fmt.Errorf("%w: %s is damaged (%w); %s", core.ErrStoreLost, path, err, core.StartOver)
}

func (f *File) open(path string, limit int, size int64) error {
	err := shielded(func() (err error) {
		f.db, err = bbolt.Open(path, 0o600, &bbolt.Options{Timeout: 200 * time.Millisecond, MaxSize: limit})
		return err
	})
	_, refused := errors.AsType[syscall.Errno](err)
	_, ofSystem := errors.AsType[*fs.PathError](err)
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return fmt.Errorf("%s is in use: is this node running already?", path)
	case ofSystem:
		return err
	case refused: // bbolt gives the failures of mmap and flock as bare errnos
		return fmt.Errorf("the system would not map or lock %s (%w), which is no sign of damage; it needs address space for the whole file, and a file system with mmap and flock", path, err)
	case err != nil:
		return damaged(path, err)
	}
	var format string
	var transaction int
	err = f.view(func(tx *bbolt.Tx) error {
		if tx.Size() > size {
			return errors.New("its end is cut off")
		}
		about := tx.Bucket(aboutBucket)
		if about == nil {
			return errors.New("it is no store of hopcache")
		}
		format, transaction = string(about.Get(formatKey)), tx.ID()
		return nil
	})
	if err != nil {
		return damaged(path, err)
	}
	if format != strconv.Itoa(Format) {
		return otherFormat(path, format)
	}
	f.mark = openMark(path)
	if marked := f.mark.read(); marked > transaction {
		return fmt.Errorf("%w: %s is at transaction %d, but had reached %d; %s", core.ErrStoreRestored, path, transaction, marked, core.StartOver)
	}
	return nil
}

// shielded returns as an error the panic or the memory fault with which bbolt meets a damaged page.
func shielded(run func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if reason := recover(); reason != nil {
			err = fmt.Errorf("%w: %v", errBadPage, reason)
		}
	}()
	return run()
}

var errBadPage = errors.New("a page is not valid")

func (f *File) view(read func(*bbolt.Tx) error) error {
	return shielded(func() error { return f.db.View(read) })
}

// Close releases the file.
func (f *File) Close() error {
	f.mark.close()
	return f.db.Close()
}

func checksum(key, value []byte) []byte {
	return binary.BigEndian.AppendUint32(nil, crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, value))
}

// unpack takes off a record's checksum. bbolt has none of its own for data.
func unpack(key, record []byte) (string, error) {
	end := len(record) - crc32.Size
	if end < 1 || !bytes.Equal(record[end:], checksum(key, record[:end])) {
		return "", fmt.Errorf("the checksum of the record %q is wrong", key)
	}
	return string(record[:end]), nil
}

// Get implements core.Store.
func (f *File) Get(key string) (value string, err error) {
	err = f.view(func(tx *bbolt.Tx) (err error) {
		if record := tx.Bucket(recordsBucket).Get([]byte(key)); record != nil {
			value, err = unpack([]byte(key), record)
		}
		return err
	})
	return value, err
}

// Scan implements core.Store.
func (f *File) Scan(prefix, from string, visit func(key, value string) error) error {
	return f.view(func(tx *bbolt.Tx) error {
		cursor := tx.Bucket(recordsBucket).Cursor()
		for key, record := cursor.Seek([]byte(max(prefix, from))); key != nil && bytes.HasPrefix(key, []byte(prefix)); key, record = cursor.Next() {
			value, err := unpack(key, record)
			if err != nil {
				return err
			}
			if err := visit(string(key), value); err != nil {
				return err
			}
		}
		return nil
	})
}

// Apply implements core.Store. A transaction takes effect when its meta page is written, so one
// that fails with the file still at the transaction before has changed nothing.
func (f *File) Apply(edits []core.Edit) error {
	f.mark.pauseIfAsked()
	var transaction int
	err := shielded(func() error {
		return f.db.Update(func(tx *bbolt.Tx) error {
			transaction = tx.ID()
			return edit(tx, edits)
		})
	})
	if err == nil {
		f.mark.write(transaction)
		return nil
	}
	unchanged := false
	_ = f.view(func(tx *bbolt.Tx) error { // if it fails, unchanged stays false
		unchanged = tx.ID() < transaction
		return nil
	})
	if !unchanged || errors.Is(err, errBadPage) {
		return fmt.Errorf("%w: %w", core.ErrUnsure, err)
	}
	return err
}

func edit(tx *bbolt.Tx, edits []core.Edit) error {
	records := tx.Bucket(recordsBucket)
	for _, e := range edits {
		key, value := []byte(e.Key), []byte(e.Value)
		var err error
		if e.Value == "" {
			err = records.Delete(key)
		} else {
			err = records.Put(key, append(value, checksum(key, value)...))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
