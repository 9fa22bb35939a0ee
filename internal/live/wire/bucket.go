package wire

import (
	"encoding/binary"
	"errors"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/sim"
)

// The limits of keys and values.
const (
	MaxName  = 255
	MaxValue = 64 << 10
	// MaxBucket is the most bytes that the keys of one slot may take together.
	MaxBucket = 256 << 10
	// MaxNodes is also the number of sources that a scheme sees, so that items stay as they are when nodes are added.
	MaxNodes = 256
	// Slots is the number of items that each owner has.
	Slots = 1 << 22
	// Items is the number of all owners' items.
	Items = Slots * MaxNodes
	// leastSize is what a bucket counts for in a cache if its values are smaller.
	leastSize = 64
)

// ItemOf returns the item that holds a key. Its slot comes from the name's 64-bit FNV-1a hash.
func ItemOf(owner int, name string) sim.Item {
	hash := uint64(14695981039346656037)
	for i := range len(name) {
		hash = (hash ^ uint64(name[i])) * 1099511628211
	}
	slot := (hash ^ hash>>32) % Slots
	return sim.Item(int(slot)*MaxNodes + owner)
}

// Entry is the state of one key. That of a key which was never written has only the name.
type Entry struct {
	Name string
	// Version counts the key's puts and deletes, and Committed is the stamp of the last.
	Version   uint64
	Committed sim.Time
	Exists    bool
	Value     string
}

// Bucket is the data of one item: the entries of all keys in its slot, encoded, in order of name.
type Bucket string

// EmptyBucket has no entry.
const EmptyBucket Bucket = "\x00"

func (r *reader) entry(e *Entry) {
	e.Name = r.text()
	e.Version = r.unsigned()
	e.Committed = sim.Time(r.fixed())
	length := r.unsigned()
	e.Exists = length > 0
	e.Value = r.take(max(length, 1) - 1)
}

func appendEntry(out []byte, e Entry) []byte {
	out = appendText(out, e.Name)
	out = binary.AppendUvarint(out, e.Version)
	out = binary.BigEndian.AppendUint64(out, uint64(e.Committed))
	if !e.Exists {
		return append(out, 0)
	}
	out = binary.AppendUvarint(out, uint64(len(e.Value))+1)
	return append(out, e.Value...)
}

// Find returns a key's entry, which shares the bucket's bytes.
func (b Bucket) Find(name string) (e Entry) {
	b.FindInto(name, &e)
	return e
}

// FindInto is Find without a copy of the entry, which a hit would feel.
func (b Bucket) FindInto(name string, e *Entry) {
	r := reader{rest: string(b)}
	for left := r.unsigned(); left > 0 && r.err == nil; left-- {
		r.entry(e)
		if e.Name == name {
			return
		}
	}
	*e = Entry{Name: name}
}

// Entries returns all that can be read, those of deleted keys too.
func (b Bucket) Entries() (entries []Entry) {
	r := reader{rest: string(b)}
	for left := r.unsigned(); left > 0 && r.err == nil; left-- {
		var e Entry
		r.entry(&e)
		entries = append(entries, e)
	}
	return entries
}

// With returns the bucket with an entry in place of that of its name.
func (b Bucket) With(changed Entry) Bucket {
	entries := append(slices.DeleteFunc(b.Entries(), func(e Entry) bool { return e.Name == changed.Name }), changed)
	slices.SortFunc(entries, func(x, y Entry) int { return strings.Compare(x.Name, y.Name) })
	out := binary.AppendUvarint(nil, uint64(len(entries)))
	for _, e := range entries {
		out = appendEntry(out, e)
	}
	return Bucket(out)
}

// Size checks the bucket, and returns what it counts for in a cache: the bytes of its values.
func (b Bucket) Size() (int, error) {
	if len(b) > MaxBucket {
		return 0, errors.New("a bucket is too large")
	}
	size, last := 0, ""
	r := reader{rest: string(b)}
	for left := r.unsigned(); left > 0 && r.err == nil; left-- {
		var e Entry
		r.entry(&e)
		if e.Name <= last || len(e.Name) > MaxName || len(e.Value) > MaxValue {
			r.fail(errors.New("a bucket has an entry out of order, or too large"))
		}
		size, last = size+len(e.Value), e.Name
	}
	return max(size, leastSize), r.finish()
}
