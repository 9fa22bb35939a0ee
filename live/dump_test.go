package live_test

import (
	"bytes"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"github.com/hopcache/hopcache/live"
)

// oddValues have every byte and every character, in names and in values.
func oddValues() map[string][]byte {
	values := map[string][]byte{"0/empty": {}, "0/ a\r\n?/../%2F\u00a0\ufeff\"": []byte("\ufeffÃ©\r\n"), "0/" + strings.Repeat("\xff", live.MaxName): make([]byte, live.MaxValue)}
	for b := range 256 {
		values["0/"+string([]byte{byte(b)})] = []byte{byte(b), 0}
	}
	for first := rune(0); first <= unicode.MaxRune; first += 0x4000 {
		if first >= 0x20000 && first < 0x10c000 {
			continue
		}
		var text []byte
		for r := first; r < first+0x4000; r++ {
			text = append(text, string(r)...)
		}
		values["0/from "+strconv.Itoa(int(first))] = text
	}
	return values
}

func dump(t *testing.T, dir string) (path string, dumped live.Dumped) {
	t.Helper()
	var out bytes.Buffer
	dumped, err := live.Dump(dir, 0, &out)
	if strings.ContainsFunc(out.String(), func(r rune) bool { return r > unicode.MaxASCII }) {
		t.Error("the dump is not ASCII")
	}
	path = filepath.Join(t.TempDir(), "dump")
	must(t, errors.Join(err, os.WriteFile(path, out.Bytes(), 0o600)))
	return path, dumped
}

// restore returns what a new cluster lists and gives.
func restore(t *testing.T, path string) map[string][]byte {
	t.Helper()
	dir, values := t.TempDir(), map[string][]byte{}
	_, err := live.Create(dir, live.Spec{Members: onLoopback(t, 1), Dumps: []string{path}, Settings: []string{"epsilon=1ms"}})
	must(t, err)
	n := open(t, dir, 0, live.Options{})
	for from, more := 0, true; more; more = from != 0 {
		var keys []live.Listed
		keys, from, err = n.List(from, 50)
		must(t, err)
		for _, key := range keys {
			v, err := n.Get(t.Context(), "0/"+key.Name)
			if _, twice := values["0/"+key.Name]; err != nil || twice || key.Size != len(v.Data) || key.Version != 1 {
				t.Fatalf("%+v is listed twice (%v), or reads as %d bytes, %v", key, twice, len(v.Data), err)
			}
			values["0/"+key.Name] = []byte(v.Data)
		}
	}
	return values
}

// The writer counts up in one key and then in the next, so at any instant no key is ahead of one before it.
func TestADumpDuringWritesIsOfOneInstantAndComesBackWhole(t *testing.T) {
	const counters = 8
	dir, want := t.TempDir(), oddValues()
	_, err := live.Create(dir, live.Spec{Members: onLoopback(t, 1), Values: want, Settings: []string{"scheme=ttl"}})
	must(t, err)
	n := open(t, dir, 0, live.Options{})
	put(t, n, "0/deleted", "x")
	_, err = n.Delete(t.Context(), "0/deleted")
	must(t, err)
	go func() {
		for i := 0; n.Err() == nil; i++ {
			_, _ = n.Put(t.Context(), "0/counter"+strconv.Itoa(i%counters), []byte(strconv.Itoa(i)))
		}
	}()
	for range 3 {
		done := n.Status().Writes.Done
		eventually(t, "the writes go on", func() bool { return n.Status().Writes.Done > done+counters })
		path, dumped := dump(t, dir)
		got, least, most := restore(t, path), 1<<30, 0
		for i := range counters {
			key := "0/counter" + strconv.Itoa(i)
			count, err := strconv.Atoi(string(got[key]))
			must(t, err)
			least, most = min(least, count), max(most, count)
			delete(got, key)
		}
		if most-least != counters-1 || uint64(most) < done {
			t.Errorf("after %d writes, the counters are from %d to %d", done, least, most)
		}
		if !maps.EqualFunc(got, want, bytes.Equal) || dumped != (live.Dumped{Keys: len(want) + counters}) {
			t.Errorf("%d of %d keys came back, or with other bytes; the dump says %+v", len(got), len(want), dumped)
		}
	}
}

func TestAStoreThatTheNodeRefusesIsDumped(t *testing.T) {
	dir := create(t, 1, "scheme=ttl")
	path := filepath.Join(dir, "stores", "0.db")
	n := open(t, dir, 0, live.Options{})
	for i := range 20 {
		put(t, n, "0/"+strconv.Itoa(i), strings.Repeat("v", 1500)+"<"+strconv.Itoa(i)+">")
	}
	older, err := os.ReadFile(path)
	must(t, err)
	put(t, n, "0/later", "x")
	must(t, n.Close())
	whole, err := os.ReadFile(path)
	must(t, err)
	page := os.Getpagesize()
	for name, c := range map[string]struct {
		content []byte
		want    live.Dumped
	}{
		"an older copy":  {older, live.Dumped{Keys: 20, Older: true}},
		"a changed byte": {bytes.ReplaceAll(whole, []byte("<7>"), []byte("<8>")), live.Dumped{Keys: 20, Damaged: true}},
		"no meta pages":  {append(make([]byte, 2*page), whole[2*page:]...), live.Dumped{Keys: 21, Damaged: true}},
	} {
		must(t, os.WriteFile(path, c.content, 0o600))
		file, dumped := dump(t, dir)
		if got := restore(t, file); dumped != c.want || len(got) != c.want.Keys || !bytes.HasSuffix(got["0/19"], []byte("<19>")) {
			t.Errorf("%s: %d keys came back, and the dump says %+v", name, len(got), dumped)
		}
	}
	must(t, os.WriteFile(path, []byte("not a store"), 0o600))
	_, err = live.Dump(dir, 0, &bytes.Buffer{})
	wantError(t, err, live.ErrStoreLost)
}

func TestADumpThatIsNotWholeIsRefused(t *testing.T) {
	const first, key = "{\"hopcache_dump\":1,\"owner\":0}\n", "{\"name\":\"a\",\"value\":\"\"}\n"
	for text, want := range map[string]string{
		"":                               "is empty",
		key:                              ":1: this is not the first line",
		first + key:                      "is cut off",
		first + key[:12]:                 ":2: the line is cut off",
		first + key + first:              ":3: the dump before this line is cut off",
		first + key + key:                "comes twice",
		first + key + `{"keys":2}`:       "counts 2 keys, but the dump has 1",
		first + `{"name":"a"}`:           "one of value and value_base64",
		first + `{"name":"","value":""}`: "a name has 1 to 255 bytes",
		first + "{\"keys\":0}\n" + first: "a second dump of node 0",
		`{"hopcache_dump":2}`:            "has format 2",
		"{\"hopcache_dump\":1,\"owner\":5}\n{\"keys\":0}": "keys of node 5",
	} {
		path, dir := filepath.Join(t.TempDir(), "dump"), filepath.Join(t.TempDir(), "new")
		must(t, os.WriteFile(path, []byte(text), 0o600))
		_, err := live.Create(dir, live.Spec{Nodes: 2, Dumps: []string{path}})
		if _, made := os.Stat(dir); !errors.Is(err, live.ErrConfig) || !strings.Contains(err.Error(), want) || made == nil {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}

func TestOnlyALostStoreIsCalledLost(t *testing.T) {
	dir := create(t, 2)
	path, outside := filepath.Join(dir, "stores", "0.db"), filepath.Join(dir, "0.db")
	wantRefusal := func(options live.Options, text string) {
		t.Helper()
		_, err := live.Open(dir, 0, options)
		if err == nil || !strings.Contains(err.Error(), text) || strings.Contains(err.Error(), "new cluster") != (text == "is lost") {
			t.Errorf("got %v, want %q", err, text)
		}
	}
	wantRefusal(live.Options{NewStore: true}, "gets no new one")
	must(t, os.Rename(path, outside))
	wantRefusal(live.Options{}, "belongs in the folder")
	must(t, os.Remove(outside))
	wantRefusal(live.Options{}, "is lost")
	wantRefusal(live.Options{NewStore: true}, "gets no new one")
	must(t, errors.Join(os.Remove(path+".mark"), os.Rename(filepath.Join(dir, "stores", "1.db"), path)))
	wantRefusal(live.Options{}, "the store of node 1")
	must(t, os.RemoveAll(filepath.Join(dir, "stores")))
	wantRefusal(live.Options{}, "--new-store")
	put(t, open(t, dir, 0, live.Options{NewStore: true}), "0/key", "value")
}
