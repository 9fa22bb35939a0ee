// Package wire has the bytes that live nodes exchange and store: sealed datagrams, the frames in them,
// a scheme's messages, and the buckets that hold keys. docs/live-formats.md describes each.
package wire

import (
	"encoding/binary"
	"errors"
)

var errShort = errors.New("it ends too soon")

// reader takes values off the front of some bytes. After its first error it returns zeros.
type reader struct {
	rest string
	err  error
}

func (r *reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
	r.rest = ""
}

func (r *reader) take(n uint64) string {
	if n > uint64(len(r.rest)) {
		r.fail(errShort)
		return ""
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

// unsigned reads what binary.AppendUvarint writes. That package reads only slices, which a hit would have to copy.
func (r *reader) unsigned() (value uint64) {
	for i := range min(len(r.rest), binary.MaxVarintLen64) {
		b := r.rest[i]
		if i == binary.MaxVarintLen64-1 && b > 1 {
			r.fail(errors.New("a number has over 64 bits"))
			return 0
		}
		value |= uint64(b&0x7f) << (7 * i)
		if b < 0x80 {
			r.rest = r.rest[i+1:]
			return value
		}
	}
	r.fail(errShort)
	return 0
}

func (r *reader) signed() int64 {
	zigzag := r.unsigned()
	return int64(zigzag>>1) ^ -int64(zigzag&1)
}

func (r *reader) text() string { return r.take(r.unsigned()) }

// finish returns the first error. Bytes that are left over are one.
func (r *reader) finish() error {
	if r.rest != "" {
		r.fail(errors.New("bytes are left over"))
	}
	return r.err
}

func appendText(out []byte, text string) []byte {
	return append(binary.AppendUvarint(out, uint64(len(text))), text...)
}
