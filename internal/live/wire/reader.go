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
	rest := r.rest
	if rest != "" && rest[0] < 0x80 {
		r.rest = rest[1:]
		return uint64(rest[0])
	}
	for i, shift := 0, uint(0); i < len(rest); i, shift = i+1, shift+7 {
		b := rest[i]
		if shift == 63 && b > 1 {
			r.fail(errors.New("a number has over 64 bits"))
			return 0
		}
		value |= uint64(b&0x7f) << (shift & 63)
		if b < 0x80 {
			r.rest = rest[i+1:]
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

// fixed reads 8 bytes, big-endian.
func (r *reader) fixed() uint64 {
	taken := r.take(8)
	if taken == "" {
		return 0
	}
	return binary.BigEndian.Uint64([]byte(taken))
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
