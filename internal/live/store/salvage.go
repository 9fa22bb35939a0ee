package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"os"
	"strconv"
	"time"
)

// Findings are what was wrong with a store that has been read.
type Findings struct {
	// Damaged is set if pages or records could not be read. Records may then be missing, or older than they were.
	Damaged bool
	// Older is set if the store is behind its mark.
	Older bool
}

// Salvage visits the records of a store as they were at one instant. It changes no file, and works beside
// a running node, and on a file that bbolt cannot map or open. In a damaged file it visits some keys more than once.
func Salvage(path string, visit func(key, value string) error) (Findings, error) {
	marked, content, err := snapshot(path)
	if err != nil {
		return Findings{}, err
	}
	p := &pages{content: content, size: os.Getpagesize(), visited: map[uint64]bool{}}
	root, transaction := p.newestMeta()
	var records []byte
	format := strconv.Itoa(Format)
	p.walk(p.page(root), func(name, bucket []byte) {
		if bytes.Equal(name, recordsBucket) {
			records = bucket
		} else if bytes.Equal(name, aboutBucket) {
			p.walk(p.bucket(bucket), func(key, value []byte) {
				if bytes.Equal(key, formatKey) {
					format = string(value)
				}
			})
		}
	})
	if format != strconv.Itoa(Format) {
		return Findings{}, otherFormat(path, format)
	}
	take := func(key, record []byte) {
		value, err := unpack(key, record)
		if err != nil || len(key) == 0 || visit(string(key), value) != nil {
			p.damaged = true
		}
	}
	p.walk(p.bucket(records), take)
	if p.damaged {
		p.walkAllLeaves(take)
	}
	return Findings{Damaged: p.damaged, Older: transaction > 0 && uint64(marked) > transaction}, nil
}

// snapshot returns a store's mark and bytes. A transaction writes only free pages, and last of all one
// of the first two. So the bytes are of one instant if those two are the same after they were read.
func snapshot(path string) (marked int, content []byte, err error) {
	const patience = 30 * time.Second
	file, err := os.Open(path)
	if err != nil {
		return 0, nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	m := readMark(path)
	defer m.close()
	for began := time.Now(); time.Since(began) < patience; m.askForPause() {
		marked = m.read()
		content, err = os.ReadFile(path)
		if err != nil {
			return 0, nil, err
		}
		again := make([]byte, min(len(content), 2*os.Getpagesize()))
		if _, err := file.ReadAt(again, 0); err != nil && !errors.Is(err, io.EOF) {
			return 0, nil, err
		}
		if bytes.HasPrefix(content, again) {
			return marked, content, nil
		}
	}
	return 0, nil, fmt.Errorf("%s changes faster than it can be read; stop its node, or the writes", path)
}

// pages reads bbolt's file format 2. It trusts no number in it, and notes whatever does not fit.
type pages struct {
	content []byte
	size    int
	visited map[uint64]bool
	damaged bool
}

// A page has its id, 2 bytes of flags, 2 of count and 4 of overflow. Its elements follow.
const (
	headerSize, elementSize = 16, 16
	branchFlag, leafFlag    = 1, 2
)

var native = binary.NativeEndian

// newestMeta returns the root page of the last transaction, and that transaction's number, or zeros.
func (p *pages) newestMeta() (root, transaction uint64) {
	const sizeAt, rootAt, transactionAt, sumAt = 8, 16, 48, 56
	for id := range 2 {
		meta := p.content[min(id*p.size+headerSize, len(p.content)):]
		if len(meta) < sumAt+8 {
			break
		}
		sum := fnv.New64a()
		_, _ = sum.Write(meta[:sumAt]) // it never fails
		if sum.Sum64() != native.Uint64(meta[sumAt:]) || native.Uint32(meta[sizeAt:]) < headerSize {
			p.damaged = true
			continue
		}
		p.size = int(native.Uint32(meta[sizeAt:]))
		if number := native.Uint64(meta[transactionAt:]); number >= transaction {
			root, transaction = native.Uint64(meta[rootAt:]), number
		}
	}
	return root, transaction
}

// page returns the file from a page on, or nil if there is no such page, or it has been visited.
func (p *pages) page(id uint64) []byte {
	if id >= uint64(len(p.content)/p.size) || p.visited[id] {
		return nil
	}
	page := p.content[id*uint64(p.size):]
	if native.Uint64(page) != id {
		return nil
	}
	p.visited[id] = true
	return page
}

// bucket returns the root page of a bucket. That of a small one lies within its record.
func (p *pages) bucket(record []byte) []byte {
	const inlineAt = 16
	switch {
	case len(record) < inlineAt:
		return nil
	case native.Uint64(record) == 0:
		return record[inlineAt:]
	}
	return p.page(native.Uint64(record))
}

// walk visits the pairs below a page.
func (p *pages) walk(page []byte, visit func(key, value []byte)) {
	if len(page) < headerSize {
		p.damaged = true
		return
	}
	flags, count := native.Uint16(page[8:]), int(native.Uint16(page[10:]))
	if flags != branchFlag && flags != leafFlag || len(page) < headerSize+count*elementSize {
		p.damaged = true
		return
	}
	for i := range count {
		element := page[headerSize+i*elementSize:]
		if flags == branchFlag {
			p.walk(p.page(native.Uint64(element[8:])), visit)
			continue
		}
		key := uint64(native.Uint32(element[4:]))
		value := key + uint64(native.Uint32(element[8:]))
		end := value + uint64(native.Uint32(element[12:]))
		if end > uint64(len(element)) {
			p.damaged = true
			continue
		}
		visit(element[key:value], element[value:end])
	}
}

// walkAllLeaves visits the pairs that no walk has reached, those of freed pages too.
func (p *pages) walkAllLeaves(visit func(key, value []byte)) {
	for id := range uint64(len(p.content) / p.size) {
		if page := p.page(id); page != nil && native.Uint16(page[8:]) == leafFlag {
			p.walk(page, visit)
		}
	}
}
