package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const (
	maxLine = 64 << 20
	maxSize = 16 << 30 // unpacked
)

// Lines is a place in a file. It holds one line at a time, in UTF-8 and without its end.
type Lines struct {
	scanner  *bufio.Scanner
	text     string
	number   int
	ahead    []string // lines that Head has read, and Next has yet to give
	scanned  int      // lines, those ahead included
	size     int64
	searched int // bytes of the next line that are known to hold no line end
	flaw     error
	ended    bool
	// reopen returns the file's text anew. It is nil for a pipe.
	reopen func() (io.Reader, error)
}

func newLines(text io.Reader) *Lines {
	l := new(Lines)
	l.begin(text)
	return l
}

func (l *Lines) begin(text io.Reader) {
	*l = Lines{scanner: bufio.NewScanner(text), reopen: l.reopen}
	l.scanner.Buffer(nil, maxLine)
	l.scanner.Split(l.split)
}

// CanRewind reports whether the lines can be read more than once.
func (l *Lines) CanRewind() bool { return l.reopen != nil }

// Rewind goes back to before the first line.
func (l *Lines) Rewind() error {
	switch {
	case l.number == 0:
		return nil
	case l.flaw != nil || l.scanner.Err() != nil:
		return errors.New("the file is damaged") // Scan says how
	case l.reopen == nil:
		return &LineError{Err: errors.New("it must be read twice, which a pipe cannot be; save it as a file, or name its columns")}
	}
	text, err := l.reopen()
	if err == nil {
		l.begin(text)
	}
	return err
}

// Ended reports whether the end of the file has been met, as by Head in a short file.
func (l *Lines) Ended() bool { return l.ended }

// LinesOf returns a place before the first of these lines.
func LinesOf(lines []string) *Lines {
	l := newLines(strings.NewReader(""))
	l.ahead = lines
	return l
}

// Head returns the first lines that Next has yet to give: enough to tell a file's format by.
func (l *Lines) Head() []string {
	const mostLines, mostBytes, fewestLines = 5000, 1 << 18, 3
	for content, size := 0, 0; content < mostLines && size < mostBytes || content < fewestLines && size < 2*maxLine; {
		line, ok := l.scan()
		if !ok {
			break
		}
		const overhead = 16 // bytes for each line
		l.ahead, size = append(l.ahead, line), size+len(line)+overhead
		if !IsRemark(line) {
			content++
		}
	}
	return l.ahead
}

// IsRemark reports whether a line is empty, or a comment.
func IsRemark(line string) bool {
	line = strings.TrimSpace(line)
	return line == "" || line[0] == '#'
}

// Content returns the lines that are not remarks, without the blanks around them.
func Content(lines []string) []string {
	var content []string
	for _, line := range lines {
		if !IsRemark(line) {
			content = append(content, strings.TrimSpace(line))
		}
	}
	return content
}

// Next moves to the next line, and reports whether there is one.
func (l *Lines) Next() bool {
	if len(l.ahead) > 0 {
		l.text, l.ahead = l.ahead[0], l.ahead[1:]
		l.number++
		return true
	}
	text, ok := l.scan()
	if ok {
		l.text = text
		l.number++
	}
	return ok
}

func (l *Lines) scan() (text string, ok bool) {
	if l.flaw != nil {
		return "", false
	}
	if !l.scanner.Scan() {
		l.ended = true
		if errors.Is(l.scanner.Err(), bufio.ErrTooLong) {
			l.scanned, l.flaw = l.scanned+1, fmt.Errorf("the line is longer than the limit of %d MiB", maxLine>>20)
		}
		return "", false
	}
	l.scanned++
	line := l.scanner.Bytes()
	l.size += int64(len(line)) + 1
	switch {
	case l.size > maxSize:
		l.flaw = fmt.Errorf("the text is longer than the limit of %d GiB", maxSize>>30)
	case bytes.IndexByte(line, 0) >= 0:
		l.flaw = errors.New("this is binary data, not text")
	case !utf8.Valid(line):
		line = fromCodePage(line)
	}
	// Files that were joined have a mark at each joint, and DOS ends a file with Ctrl-Z.
	return strings.TrimSuffix(strings.TrimLeft(string(line), "\ufeff"), "\x1a"), l.flaw == nil
}

// fromCodePage takes each byte that is not UTF-8 for Windows-1252. No format gives a meaning to
// letters beyond ASCII, and names stay distinct, so another code page does no harm.
func fromCodePage(line []byte) (decoded []byte) {
	for len(line) > 0 {
		r, size := utf8.DecodeRune(line)
		if r == utf8.RuneError && size == 1 {
			if r = charmap.Windows1252.DecodeByte(line[0]); r == utf8.RuneError {
				r = rune(line[0])
			}
		}
		decoded, line = utf8.AppendRune(decoded, r), line[size:]
	}
	return decoded
}

// Text returns the present line.
func (l *Lines) Text() string { return l.text }

// Number returns the number of the present line, from 1.
func (l *Lines) Number() int { return l.number }

// split ends a line at LF, CRLF or a lone CR, and at a zero byte, so that binary data is refused at once.
func (l *Lines) split(data []byte, atEOF bool) (advance int, line []byte, err error) {
	i := bytes.IndexAny(data[l.searched:], "\r\n\x00")
	if i < 0 {
		i = len(data) - l.searched
	}
	i, l.searched = i+l.searched, 0
	switch rest := data[i:]; {
	case !atEOF && len(rest) < 3 && len(bytes.Trim(rest, "\r")) == 0 || len(data) == 0:
		l.searched = i
		return 0, nil, nil
	case len(rest) == 0:
		return i, data, nil
	case rest[0] == 0:
		return i + 1, data[:i+1], nil
	case bytes.HasPrefix(rest, []byte("\r\n")):
		return i + 2, data[:i], nil
	case bytes.HasPrefix(rest, []byte("\r\r\n")): // CRLF that was written in text mode
		return i + 3, data[:i], nil
	}
	return i + 1, data[:i], nil
}

// Stream returns the lines that Next has yet to give, each ended by "\n". It reads no line ahead.
func (l *Lines) Stream() io.Reader { return &stream{lines: l} }

type stream struct {
	lines *Lines
	rest  string
}

func (s *stream) Read(into []byte) (int, error) {
	if s.rest == "" {
		if !s.lines.Next() {
			return 0, io.EOF
		}
		s.rest = s.lines.Text() + "\n"
	}
	n := copy(into, s.rest)
	s.rest = s.rest[n:]
	return n, nil
}
