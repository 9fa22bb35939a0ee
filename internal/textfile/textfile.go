// Package textfile is the one place that reads users' text files. It undoes what editors and
// systems do to them: gzip, byte-order marks, UTF-16, and every kind of line end.
package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/hopcache/hopcache/internal/suggest"
)

const (
	maxLine = 16 << 20
	maxSize = 4 << 30 // unpacked
)

// File is a text file that can be read line by line.
type File struct {
	Path string
	// Digest is a hash of the decoded lines, which EachLine sets. Files that differ only in how
	// they were saved have the same digest.
	Digest string

	open func() (io.ReadCloser, error)
}

// At returns the file at path.
func At(path string) *File {
	return &File{Path: path, open: func() (io.ReadCloser, error) { return os.Open(path) }}
}

// Of returns a file with this content, which errors call name.
func Of(name string, content []byte) *File {
	return &File{Path: name, open: func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(content)), nil }}
}

// EachLine calls visit for each line, counted from 1, and stops at the first error. It puts the
// path and the line number in front of that error.
func (f *File) EachLine(visit func(number int, line string) error) error {
	raw, err := f.open()
	if err != nil {
		return f.explain(err)
	}
	defer func() { _ = raw.Close() }() // nothing was written
	text, err := decode(bufio.NewReader(raw))
	if err != nil {
		return f.explain(err)
	}
	lines := bufio.NewScanner(text)
	lines.Buffer(nil, maxLine)
	lines.Split(splitLines)
	digest, number, size := sha256.New(), 0, int64(0)
	for lines.Scan() {
		number++
		line := lines.Bytes()
		digest.Write(line)
		digest.Write([]byte{'\n'})
		switch size += int64(len(line)) + 1; {
		case lines.Err() != nil: // the line is cut short, and the cause says more than its syntax
			return f.explain(lines.Err())
		case size > maxSize:
			err = fmt.Errorf("the text is longer than the limit of %d GiB", maxSize>>30)
		case bytes.IndexByte(line, 0) >= 0:
			err = errors.New("this is binary data, not text")
		default:
			err = visit(number, string(line))
		}
		if err != nil {
			return fmt.Errorf("%s:%d: %w", f.Path, number, err)
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("%s:%d: the line is longer than the limit of %d MiB", f.Path, number+1, maxLine>>20)
	} else if lines.Err() != nil {
		return f.explain(lines.Err())
	}
	f.Digest = hex.EncodeToString(digest.Sum(nil))
	return nil
}

// Text returns the whole file, with "\n" for line ends. It refuses more than limit bytes.
func (f *File) Text(limit int) (string, error) {
	var text strings.Builder
	err := f.EachLine(func(_ int, line string) error {
		if text.Len()+len(line) > limit {
			return fmt.Errorf("the text is longer than the limit of %d bytes", limit)
		}
		text.WriteString(line + "\n")
		return nil
	})
	return text.String(), err
}

func (f *File) explain(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s: no such file%s", f.Path, similarFile(f.Path))
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fmt.Errorf("%s: cannot be read: %w", f.Path, err)
}

func similarFile(path string) string {
	folder, name := filepath.Split(path)
	entries, _ := os.ReadDir(filepath.Clean(folder)) // without a listing there is just no hint
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if near, ok := suggest.Nearest(name, names, false); ok {
		return fmt.Sprintf("; did you mean %q?", folder+near)
	}
	return ""
}

func decode(r *bufio.Reader) (io.Reader, error) {
	start, _ := r.Peek(4) // a short file has no mark, and a read error comes again
	if bytes.HasPrefix(start, []byte{0x1f, 0x8b}) {
		unpacked, err := gzip.NewReader(r)
		if err != nil {
			return nil, err
		}
		r = bufio.NewReader(unpacked)
		start, _ = r.Peek(4)
	}
	if e := detect(string(start)); e != nil {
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
	case strings.HasPrefix(start, "\xef\xbb\xbf"):
		return unicode.UTF8BOM
	case strings.HasPrefix(start, "\xff\xfe") || len(start) == 4 && start[0] != 0 && start[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case strings.HasPrefix(start, "\xfe\xff") || len(start) == 4 && start[0] == 0 && start[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// splitLines ends a line at LF, CRLF or a lone CR.
func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	i := bytes.IndexAny(data, "\r\n")
	switch {
	case i < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case i < 0 || data[i] == '\r' && i == len(data)-1 && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[i:], []byte("\r\n")):
		return i + 2, data[:i], nil
	}
	return i + 1, data[:i], nil
}

// Quote returns text in quotes for an error message, cut short if it is long.
func Quote(text string) string {
	const longest = 80
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "..."
	}
	if strings.Contains(text, `"`) && strconv.CanBackquote(text) {
		return "`" + text + "`"
	}
	return strconv.Quote(text)
}
