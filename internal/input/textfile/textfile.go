// Package textfile is the one place that reads users' text files. It undoes what editors and
// systems do to them: packing, byte-order marks, UTF-16, code pages, and every kind of line end.
// It also finds presets, and suggests what a mistyped name probably meant.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
)

// File is a text file that can be read line by line.
type File struct {
	Path string

	open   func() (io.ReadCloser, error)
	onDisk bool
}

// At returns the file at path.
func At(path string) *File {
	return &File{Path: path, onDisk: true, open: func() (io.ReadCloser, error) { return os.Open(path) }}
}

// Of returns a file with this content, which errors call name.
func Of(name string, content []byte) *File {
	return &File{Path: name, open: func() (io.ReadCloser, error) { return inMemory{bytes.NewReader(content)}, nil }}
}

type inMemory struct{ *bytes.Reader }

func (inMemory) Close() error { return nil }

// Scan lets parse take lines from the file. In front of an error it puts the path, and the number
// of the line that parse took last.
func (f *File) Scan(parse func(*Lines) error) error {
	raw, err := f.open()
	if err != nil {
		return f.explain(err)
	}
	defer func() { _ = raw.Close() }() // nothing was written
	text, err := decode(raw)
	if err != nil {
		return f.explain(err)
	}
	lines := newLines(text)
	if file, canSeek := raw.(io.Seeker); canSeek && seekZero(file, io.SeekCurrent) == nil {
		lines.reopen = func() (io.Reader, error) {
			if err := seekZero(file, io.SeekStart); err != nil {
				return nil, err
			}
			return decode(raw)
		}
	}
	err = parse(lines)
	switch { // a fault of the file says more than the syntax of what it cut short
	case lines.flaw != nil:
		err = &LineError{lines.scanned, lines.flaw}
	case lines.scanner.Err() != nil:
		return f.explain(lines.scanner.Err())
	case err == nil:
		return nil
	}
	return f.Locate(lines.number, err)
}

func seekZero(file io.Seeker, whence int) error {
	_, err := file.Seek(0, whence)
	return err
}

// Locate puts the path in front of an error, and a line unless the error has its own.
func (f *File) Locate(line int, err error) error {
	if placed, ok := errors.AsType[*LineError](err); ok {
		line = placed.Line
	}
	if line == 0 {
		return fmt.Errorf("%s: %w", f.Path, err)
	}
	return fmt.Errorf("%s:%d: %w", f.Path, line, err)
}

// LineError makes Scan name another line than the last one taken, or none if Line is 0.
type LineError struct {
	Line int
	Err  error
}

func (e *LineError) Error() string { return e.Err.Error() }
func (e *LineError) Unwrap() error { return e.Err }

// EachLine calls visit for each line, counted from 1, and stops at the first error.
func (f *File) EachLine(visit func(number int, line string) error) error {
	return f.Scan(func(lines *Lines) error {
		for lines.Next() {
			if err := visit(lines.Number(), lines.Text()); err != nil {
				return err
			}
		}
		return nil
	})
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
	if errors.Is(err, syscall.EISDIR) {
		return fmt.Errorf("%s: cannot be read: it is a directory; join its files into one, as with cat", f.Path)
	}
	if isWindowTooWide(err) {
		return fmt.Errorf("%s: cannot be read: it was packed with a window above the limit of %d MiB; unpack it, or pack it with the usual options",
			f.Path, widestWindow>>20)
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
	if near, ok := Nearest(name, names, false); ok {
		return fmt.Sprintf("; did you mean %q?", folder+near)
	}
	return ""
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
