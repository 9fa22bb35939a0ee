package textfile

import (
	"bufio"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// foreign are the marks of files that users may take for text, and how far into a file they stand.
var foreign = []struct {
	at           int
	mark, advice string
}{
	{0, "PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"},
	{0, "\xd0\xcf\x11\xe0", "an Office document; save it as CSV or plain text"},
	{0, `{\rtf`, "rich text; save it as plain text"},
	{0, "7z\xbc\xaf", "a 7z archive; unpack it"},
	{0, "\x04\x22\x4d\x18", "packed with lz4; unpack it, or pack it with zstd"},
	{0, "PAR1\x15", "a Parquet table; save it as CSV"},
	{0, "SQLite format 3\x00", "an SQLite database; export its table as CSV"},
	{257, "ustar\x00", "a tar archive; unpack it"},
	{257, "ustar  \x00", "a tar archive; unpack it"},
}

// start returns the next n bytes, or fewer of a short file.
func start(r *bufio.Reader, n int) string {
	first, _ := r.Peek(n) // reading on meets the error again
	return string(first)
}

// widestWindow bounds the memory that a packed file may ask for. It is twice what the highest level
// of zstd needs, and four times that of xz.
const widestWindow = 256 << 20

func isWindowTooWide(err error) bool {
	return errors.Is(err, xz.ErrMemlimit) || errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded)
}

func unpack(r *bufio.Reader) (io.Reader, error) {
	first := start(r, 10)
	switch {
	case strings.HasPrefix(first, "\x1f\x8b"):
		members, err := gzip.NewReader(r)
		return &paddedGzip{members: members, raw: r}, err
	case strings.HasPrefix(first, "BZh") && strings.HasSuffix(first, "1AY&SY"):
		return bzip2.NewReader(r), nil
	case strings.HasPrefix(first, "\x28\xb5\x2f\xfd"), isSkippableFrame(first):
		// Without concurrency the decoder starts no goroutine, and needs no Close.
		return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(widestWindow))
	case strings.HasPrefix(first, "\xfd7zXZ"):
		return xz.NewReader(r, widestWindow)
	}
	return r, nil
}

// isSkippableFrame knows the 16 marks of a note in a zstd file, with one of which pzstd begins.
func isSkippableFrame(first string) bool {
	return len(first) >= 4 && first[0]&0xf0 == 0x50 && first[1:4] == "*M\x18"
}

// paddedGzip passes over the zeros with which tapes and block devices fill up a file, as gzip -d does.
type paddedGzip struct {
	members *gzip.Reader
	raw     *bufio.Reader
}

func (p *paddedGzip) Read(into []byte) (int, error) {
	p.members.Multistream(false)
	n, err := p.members.Read(into)
	if !errors.Is(err, io.EOF) {
		return n, err
	}
	for start(p.raw, 1) == "\x00" {
		_, _ = p.raw.Discard(1) // it is in the buffer
	}
	return n, p.members.Reset(p.raw)
}

// sticky repeats a reader's first error, which a look ahead would otherwise use up.
type sticky struct {
	io.Reader
	err error
}

func (s *sticky) Read(into []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.Reader.Read(into)
	}
	return n, s.err
}

// decode unpacks a file, and turns UTF-16 and UTF-32 into UTF-8.
func decode(raw io.Reader) (io.Reader, error) {
	unpacked, err := unpack(bufio.NewReader(raw))
	if err != nil {
		return nil, err
	}
	r := bufio.NewReader(&sticky{Reader: unpacked})
	for _, kind := range foreign {
		first := start(r, kind.at+len(kind.mark))
		if len(first) > kind.at && first[kind.at:] == kind.mark {
			return nil, fmt.Errorf("it is %s", kind.advice)
		}
	}
	if e := detect(start(r, 4)); e != nil {
		return e.NewDecoder().Reader(r), nil
	}
	return r, nil
}

// detect returns the encoding that the first bytes show, or nil for plain bytes. UTF-16 without a
// mark shows in the zero byte of its first character.
func detect(start string) encoding.Encoding {
	switch {
	case start == "\xff\xfe\x00\x00" || start == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case strings.HasPrefix(start, "\xff\xfe") || len(start) == 4 && start[0] != 0 && start[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case strings.HasPrefix(start, "\xfe\xff") || len(start) == 4 && start[0] == 0 && start[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}
