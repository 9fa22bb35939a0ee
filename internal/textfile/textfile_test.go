package textfile_test

import (
	"bytes"
	"compress/gzip"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/hopcache/hopcache/internal/textfile"
)

func packed(t *testing.T, text string) string {
	t.Helper()
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	if _, err := w.Write([]byte(text)); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestEveryWayOfSavingReadsTheSame(t *testing.T) {
	const want = "a: δ\nb: 2\n"
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, mark).NewEncoder().String(want)
		return text
	}
	digests := map[string]bool{}
	for name, saved := range map[string]string{
		"plain": want, "no last newline": "a: δ\nb: 2", "CRLF": "a: δ\r\nb: 2\r\n", "CR": "a: δ\rb: 2\r",
		"UTF-8 mark": "\ufeff" + want, "gzip": packed(t, want), "gzip of UTF-16": packed(t, utf16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE": utf16(unicode.BigEndian, unicode.UseBOM), "UTF-16LE without a mark": utf16(unicode.LittleEndian, unicode.IgnoreBOM),
	} {
		file := textfile.Of("f", []byte(saved))
		if got, err := file.Text(100); got != want || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
		digests[file.Digest] = true
	}
	if len(digests) != 1 {
		t.Errorf("%d different digests", len(digests))
	}
}

func TestDamageIsAnError(t *testing.T) {
	whole := packed(t, strings.Repeat("a line\n", 1000))
	for saved, want := range map[string]string{whole[:len(whole)-6]: "unexpected EOF", "one\ntwo\x00": "f:2: this is binary data"} {
		if _, err := textfile.Of("f", []byte(saved)).Text(1 << 20); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
