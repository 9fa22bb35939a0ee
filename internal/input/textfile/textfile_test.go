package textfile_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"hash/crc32"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding/unicode"

	"github.com/hopcache/hopcache/internal/input/textfile"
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

func packedWithZstd(tb testing.TB, text string) string {
	tb.Helper()
	w, err := zstd.NewWriter(nil)
	if err != nil {
		tb.Fatal(err)
	}
	return string(w.EncodeAll([]byte(text), nil))
}

func packedWithXZ(tb testing.TB, text string) string {
	tb.Helper()
	var out bytes.Buffer
	w, err := xz.NewWriter(&out)
	if err != nil {
		tb.Fatal(err)
	}
	if _, err := w.Write([]byte(text)); err != nil || w.Close() != nil {
		tb.Fatal(err)
	}
	return out.String()
}

func TestAPackedFileThatIsCutShortIsAnError(t *testing.T) {
	text := strings.Repeat("a line\n", 100)
	for _, whole := range []string{packedWithZstd(t, text), packedWithXZ(t, text)} {
		for length := 6; length < len(whole); length++ {
			if got, err := textfile.Of("f", []byte(whole[:length])).Text(1 << 20); err == nil {
				t.Errorf("%d of the %d bytes of %q give %d without an error", length, len(whole), whole[:4], len(got))
			}
		}
	}
}

func TestEveryWayOfSavingReadsTheSame(t *testing.T) {
	const want = "a: µ\nb: 2\n"
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, mark).NewEncoder().String(want)
		return text
	}
	for name, saved := range map[string]string{
		"plain": want, "no last newline": "a: µ\nb: 2", "CRLF": "a: µ\r\nb: 2\r\n", "CR": "a: µ\rb: 2\r",
		"Windows-1252": "a: \xb5\nb: 2\n", "DOS": "a: µ\r\r\nb: 2\x1a", "joined": "\ufeffa: µ\n\ufeffb: 2\n",
		"zstd": packedWithZstd(t, want), "xz": packedWithXZ(t, want), "xz, joined": packedWithXZ(t, want[:3]) + packedWithXZ(t, want[3:]),
		"gzip, padded": packed(t, want[:3]) + packed(t, want[3:]) + strings.Repeat("\x00", 5000), "zstd with a note": "^*M\x18\x02\x00\x00\x00hi" + packedWithZstd(t, want),
		"UTF-8 mark": "\ufeff" + want, "gzip": packed(t, want), "gzip of UTF-16": packed(t, utf16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE": utf16(unicode.BigEndian, unicode.UseBOM), "UTF-16LE without a mark": utf16(unicode.LittleEndian, unicode.IgnoreBOM),
	} {
		file := textfile.Of("f", []byte(saved))
		if got, err := file.Text(100); got != want || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestDamageIsAnError(t *testing.T) {
	whole := packed(t, strings.Repeat("a line\n", 1000))
	for saved, want := range map[string]string{
		whole[:len(whole)-6]: "unexpected EOF", "one\ntwo\x00": "f:2: this is binary data", "\x04\x22\x4d\x18...": "packed with lz4",
		"PK\x03\x04...": "save it as CSV", strings.Repeat("x", 2<<20): "f:1: the text is longer than the limit",
	} {
		if _, err := textfile.Of("f", []byte(saved)).Text(1 << 20); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// The scanner's buffer ends at 4096 bytes at first, which may be between the parts of a line end.
func TestLineEndsAcrossTheBuffer(t *testing.T) {
	for length := 4090; length < 4100; length++ {
		for _, end := range []string{"\n", "\r", "\r\n", "\r\r\n"} {
			long := strings.Repeat("x", length)
			if got, err := textfile.Of("f", []byte(long+end+"y"+end)).Text(1 << 20); got != long+"\ny\n" || err != nil {
				t.Errorf("%q after %d bytes: got %q, %v", end, length, strings.TrimLeft(got, "x"), err)
			}
		}
	}
}

func FuzzText(f *testing.F) {
	for _, seed := range []string{"a\r\nb\r", "\xff\xfea\x00", "\x1f\x8b\x08", "BZh91AY&SY", "\xb5\x1a", packedWithZstd(f, "a\n"), packedWithXZ(f, "a\n")} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, saved []byte) {
		text, err := textfile.Of("f", saved).Text(1 << 20)
		if err != nil && !strings.HasPrefix(err.Error(), "f:") || !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") {
			t.Errorf("got %q, %v", text, err)
		}
	})
}

func TestAPackedFileCannotAskForAHugeWindow(t *testing.T) {
	const blockHeader, window, checksum = 12, 16, 20 // where they begin
	wide := []byte(packedWithXZ(t, "a\n"))
	wide[window] = 40 // 4 GiB
	binary.LittleEndian.PutUint32(wide[checksum:], crc32.ChecksumIEEE(wide[blockHeader:checksum]))
	for name, saved := range map[string]string{
		"xz": string(wide), "zstd": "\x28\xb5\x2f\xfd\x00\xa8\x11\x00\x00a\n",
		"zstd, one segment": "\x28\xb5\x2f\xfd\xe0\x00\x00\x00\x00\x02\x00\x00\x00\x11\x00\x00a\n",
	} {
		if _, err := textfile.Of("f", []byte(saved)).Text(100); err == nil || !strings.Contains(err.Error(), "limit of 256 MiB") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
