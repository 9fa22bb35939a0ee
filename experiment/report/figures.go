package report

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/hopcache/hopcache/internal/view/chart/pdf"
	"github.com/hopcache/hopcache/internal/view/chart/svgfile"
)

// WriteFigures writes each figure as SVG and as PDF, and its numbers as CSV, into a folder for each
// view under dir. It returns how many figures there are. It replaces files of the same names,
// and removes none.
func (r *Report) WriteFigures(ctx context.Context, dir string) (count int, err error) {
	taken := map[string]bool{}
	for _, v := range r.page.Views {
		folder := filepath.Join(dir, v.folder(taken))
		if err := os.MkdirAll(folder, 0o777); err != nil {
			return count, err
		}
		for _, f := range v.figures() {
			if err := errors.Join(ctx.Err(), f.write(folder)); err != nil {
				return count, err
			}
			count++
		}
	}
	return count, nil
}

func (f figure) write(folder string) error {
	var document, numbers bytes.Buffer
	if err := errors.Join(pdf.Write(&document, f.Chart), f.Chart.WriteCSV(&numbers)); err != nil {
		return err
	}
	path := filepath.Join(folder, fileName(f.Name))
	return errors.Join(
		os.WriteFile(path+".svg", svgfile.Of(f.Chart), 0o666),
		os.WriteFile(path+".pdf", document.Bytes(), 0o666),
		os.WriteFile(path+".csv", numbers.Bytes(), 0o666),
	)
}

// fileName makes a metric's key, in which a counter may have any name, safe. LaTeX takes a dot for the extension.
func fileName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' {
			return r
		}
		return '_'
	}, name)
}

// slug returns the words of a text in a form that every file system allows.
func slug(text string) string {
	const longest = 120
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool {
		return !strings.ContainsRune("abcdefghijklmnopqrstuvwxyz0123456789_.", r)
	})
	stem := strings.ReplaceAll(strings.Join(words, "-"), ".", "_")
	return stem[:min(len(stem), longest)]
}

// folder returns a name that is not taken, and that every file system allows.
func (v *view) folder(taken map[string]bool) string {
	stem := slug(v.Key + " " + v.Held)
	name := stem
	for n := 2; taken[name]; n++ {
		name = fmt.Sprintf("%s-%d", stem, n)
	}
	taken[name] = true
	return name
}
