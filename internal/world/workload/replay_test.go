package workload_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/workload"
	"github.com/hopcache/hopcache/sim"
)

// replay reads requests for nodes 1 to 3, and the source 0.
func replay(text, columns string, unit time.Duration) (*workload.Replay, error) {
	o := workload.Options{Population: mobility.NewPopulation(4, nil), Sources: 1, TimeUnit: unit, QueryInterval: 3 * time.Second}
	if err := o.Columns.UnmarshalText([]byte(columns)); err != nil {
		return nil, err
	}
	return workload.Read(textfile.Of("f", []byte(text)), o)
}

type saved struct {
	text, columns string
	unit          time.Duration
	sizes         [2]int // if they differ from the others'
}

const header = "time,node,key,op,size\n"

var oneLoad = map[string]saved{
	"plain":        {text: header + "0,1,a,read,100\n1.5,,b,write,2000\n2,2,a,read,0"},
	"out of order": {text: header + "11.5,x,b,W,2000\n12,bob,a,R,100\n10,ann,a,R,\n"},
	"negative":     {text: header + "-1.75,1,a,read,100\n-0.25,,b,write,2000\n2.5e-1,2,a,read,0"},
	"units":        {text: header + "0 s,1.0,a,read,100 B\n1500ms,,b,write,2KB\n2 s,2,a,read,-"},
	"spreadsheet": {text: "\ufeffsep=;\r\nRequests by time and key;;;;\r\n;;;;\r\n Op ;Timestamp (s);Client ID;Größe;Object;Size [KB]\r\n" +
		"GET;0,0;\"ann\" ;x;\"a;\";0,1\r\n;;;;;\r\nSET;1,500;ann;\"two\r\nlines\";b;2\r\nGET;2;bob;x;\"a;\";0,1\r\n"},
	"synonyms":   {text: "id\tts_ms\tuser\turl\tmethod\tkey_bytes\tvalue_bytes\n1\t7000\tu\t/a\tGET\t9\t100\n2\t8500\tu\t/b\tPUT\t9\t2000\n3\t9000\tv\t/a\tGET\t9\t100"},
	"blanks":     {text: "# time client key op size\n0  1 a 28 100\n#1 1 a 28 100\n1.5 1 b 2a 2000\n2 2 a 0x28 100"},
	"hashtags":   {text: "key,time,node,op,size\n# note\n#a,0,1,r,100\n#b,1.5,1,w,2000\n#a,2,2,r,100"},
	"joined":     {text: "# columns: op, time, key\n" + header + "0,1,a,read,100\n" + header + "1.5,,b,write,2000\n2,2,a,read,0"},
	"dates":      {text: header + "2024-02-29T23:59:59Z,1,a,r,100\n2024-03-01 00:00:00.5,,b,w,2000\n2024-03-01T02:00:01+02:00,2,a,r,0"},
	"since 1970": {text: header + "1700000000.000000001,1,a,r,100\n1700000001.500000001,,b,w,2000\n1700000002.000000001,2,a,r,0"},
	"since 1601": {text: header + "128166372000000001,1,a,r,100\n128166372015000001,,b,w,2000\n128166372020000001,2,a,r,0", unit: 100},
	"Twitter":    {text: "0,a,1,100,77,get,0\n1.5,b,1,2000,77,cas,60\n2,a,1,0,5,gets,0"},
	"named":      {text: "wann,wer,was,op,size\n0,1,a,read,100\n1.5,,b,write,2000\n2,2,a,read,0", columns: `{"time": "Wann", client: wer, key: 3}`},
	"date apart": {text: "Date," + header + "2024-02-29,23:59:59,1,a,r,100\n2024-03-01,00:00:00.5,,b,w,2000\n2024-03-01,00:00:01,2,a,r,0"},
	"short zone": {text: header + "2024-05-06 09:00:00.25+02,1,a,r,100\n2024-05-06 08:00:01.75+01,,b,w,2000\n2024-05-06T07:00:02.25+00,2,a,r,0"},
	"web server": {text: `h.example - - [06/May/2024:09:00:00 +0000] "GET /a b HTTP/1.1" 200 100
		i.example - bob [06/May/2024:11:00:01.5 +0200] "PUT /b HTTP/1.1" 201 7 "-" "curl \"8\""
		::1 - - [06/May/2024:09:00:02 +0000] "HEAD /a b" 404 9000`, sizes: [2]int{100, 0}},
	"S3": {text: `o bin [06/Feb/2019:00:00:38 +0000] 192.0.2.3 - 1 REST.GET.OBJECT a "GET /bin/a HTTP/1.1" 206 - 10 100 7 - "-" "cli" -
		o bin [06/Feb/2019:00:00:39.5 +0000] 192.0.2.3 me 2 BATCH.DELETE.OBJECT b - 204 - - 2000 - - - - -
		o bin [06/Feb/2019:00:00:40 +0000] 192.0.2.4 - 3 REST.HEAD.OBJECT a "HEAD /bin/a HTTP/1.1" 200 - - - 7 - "-" "cli" -`},
	"Twitter, mapped": {text: "0,a,1,100,77,get,0\n1.5,b,1,2000,77,cas,60\n2,a,1,0,5,gets,0", columns: "count=none"},
	"numbered":        {text: "a,0,1,r,100\nb,1.5,1,w,2000\na,2,2,r,100", columns: "key=1,time=2,node=3,op=4,size=5"},
	"with a title":    {text: "A,B,C,D,E\na,0,1,r,100\nb,1.5,1,w,2000\na,2,2,r,100", columns: "key=1,time=2,node=3,op=4,size=5"},
}

func TestRequestsReadTheSameHoweverTheyWereSaved(t *testing.T) {
	want := []workload.Request{{Node: 1}, {At: 1.5e9, Node: sim.Nobody, Item: 1}, {At: 2e9, Node: 2}}
	for name, s := range oneLoad {
		got, err := replay(s.text, s.columns, s.unit)
		sizes := cmp.Or(s.sizes, [2]int{100, 2000})
		if err != nil || !slices.Equal(got.Requests, want) || !slices.Equal(got.Sizes, sizes[:]) || got.Writes != 1 || got.Warnings != nil {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestClientsMapOntoTheNodesThatAsk(t *testing.T) {
	for clients, want := range map[string]string{
		"3 1 3": "[3 1 3] 0", "e d c b d": "[1 2 3 1 2] 0", "3 9 3": "[1 2 1] 1", "2 0 2": "[1 2 1] 1",
	} {
		got, err := replay("time,key,client\n0,k,"+strings.ReplaceAll(clients, " ", "\n0,k,"), "", 0)
		if err != nil {
			t.Fatal(err)
		}
		var nodes []sim.NodeID
		for _, r := range got.Requests {
			nodes = append(nodes, r.Node)
		}
		if text := fmt.Sprint(nodes, len(got.Warnings)); text != want {
			t.Errorf("%s: nodes and warnings are %s, want %s", clients, text, want)
		}
	}
	got, err := replay("time,key,who\n"+strings.Repeat("0,k,x\n", 1500)+strings.Repeat("1,k,x\n", 1500), "", 0)
	if err != nil || len(got.Warnings) != 1 || !strings.Contains(got.Warnings[0], `if one of "who" is that`) {
		t.Fatalf("got %v, or no warning of the unused column", err)
	}
	counts := make([]float64, 3)
	for _, r := range got.Requests {
		counts[r.Node-1]++
	}
	expectFit(t, counts, []float64{1, 1, 1})
}

func TestWarnsIfTheKeysLookLikeRowNumbers(t *testing.T) {
	text := "id,time,node,op,size,sku\n"
	for row := range 100 {
		text += fmt.Sprintf("%d,0,1,get,5,x\n", row)
	}
	if got, err := replay(text, "", 0); err != nil || !strings.Contains(strings.Join(got.Warnings, ""), "no key comes twice") {
		t.Errorf("got %v, or no warning", err)
	}
}

func TestRequestErrorsNameTheLineAndTheCause(t *testing.T) {
	for s, want := range map[saved]string{
		{}:                                                     "but the file is empty",
		{text: header}:                                         "there are none",
		{text: "\nwhen,what\n1,a"}:                             "f:2: expected a header with the columns time and key",
		{text: "1,a\ntime,key\n2,a"}:                           `f:2: expected only a title above this line, not the row "1,a"`,
		{text: header + "0,1,a,r"}:                             "f:2: expected 5 fields",
		{text: header + "0,5,1,a,r,1"}:                         "f:2: expected 5 fields",
		{text: header + "NaN,1,a,r,1"}:                         "f:2: time: expected a time",
		{text: header + "#DIV/0!,1,a,r,1"}:                     "f:2: time: expected",
		{text: "time,key\n23:59:00,a\n00:01:00,a"}:             `f:3: time: "00:01:00" may be on the next day`,
		{text: "time,key\n00:01:00,a\n23:59:00,a"}:             `f:3: time: "23:59:00" may be on the next day, or the day before`,
		{text: "time,key\n06:00:09,a\n06:00:00,a\n22:00:00,a"}: `f:4: time: "22:00:00" may be on`,
		{text: "date,time,key\n5/6/24,09:00:00,a\n6/6/24,09:00:00,a"}: "time_format=month-first gives",
		{text: "when,key\n0,a\n9,a"}:                                  "{time: none, key: key}",
		{text: "time,key,op_count\n0,a,1.5"}:                          "f:2: count: expected how often",
		{text: "time,key,op_count\n0,a,99999999"}:                     "f:2: count: the repeats make more requests than the limit",
		{text: "time,key,op_count\n0,a,1e9"}:                          "more requests than the limit",
		{text: "a\nb\n" + strings.Repeat("c\n", 6000) + "c d"}:        "f:6003: expected one key a line",
		{text: `{"time":0,"key":"a"}`}:                                "but this is JSON",
		{text: "0 CONN 0 1 up\n9 CONN 0 1 down"}:                      "contact trace",
		{text: "$node_(0) set X_ 1"}:                                  "belongs in mobility.file",
		{text: header + "0,1,,r,1"}:                                   "f:2: key: expected",
		{text: header + "0,,a,r,1"}:                                   "f:2: node: expected",
		{text: header + "0,1,a,1,1"}:                                  "f:2: op: expected a read",
		{text: header + "0,1,a,r,-1"}:                                 "f:2: size: must be at least",
		{text: header + "0,1,a,r,2GB"}:                                "f:2: size: must be at most 1GB",
		{text: header + "0,1,a,r,1.000"}:                              `f:2: size: "1.000" is ambiguous`,
		{text: "time\tkey\n1,234\ta"}:                                 `f:2: time: "1,234" is ambiguous`,
		{text: "time;key\n0,5;a\n1.234;a"}:                            `f:3: time: "1.234" is ambiguous`,
		{text: "time (ticks),key\n1,a"}:                               `the header's unit "ticks" is unknown`,
		{text: "time,key\n0,a\n2e9,a"}:                                "is more than 1e+09 s from the first row",
		{text: header, columns: "tim=1"}:                              `did you mean "time"`,
		{text: header, columns: "key=0"}:                              "numbers from 1",
		{text: header, columns: "op=operation"}:                       "fits workload.columns (op=operation)",
	} {
		if _, err := replay(s.text, s.columns, s.unit); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", s, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, s := range oneLoad {
		f.Add(s.text, s.columns, uint32(s.unit))
	}
	fuzzRequests(f)
}

func FuzzLogs(f *testing.F) {
	for _, text := range []string{oneLoad["web server"].text, oneLoad["S3"].text, objectStore, "a\nb\na"} {
		f.Add(text, "", uint32(0))
	}
	fuzzRequests(f)
}

// fuzzRequests holds whatever is accepted to what a run relies on.
func fuzzRequests(f *testing.F) {
	f.Helper()
	f.Fuzz(func(t *testing.T, text, columns string, unit uint32) {
		got, err := replay(text, columns, time.Duration(unit))
		if err != nil {
			return
		}
		last := sim.Time(0)
		for _, r := range got.Requests {
			if r.At < last || int(r.Item) >= len(got.Sizes) || got.Sizes[r.Item] < 0 || !r.IsWrite() && (r.Node < 1 || r.Node > 3) {
				t.Fatalf("accepted %+v after %v", r, last)
			}
			last = r.At
		}
	})
}

// BenchmarkRead reports how much longer ten times the input takes.
func BenchmarkRead(b *testing.B) {
	for name, format := range map[string][2]string{ // head, and a row of its number, client and key
		"table":      {header, "%d.5,c%d,k%d,get,100\n"},
		"keys":       {"", "k%[3]d\n"},
		"web server": {"", "c%[2]d - - [06/May/2024:09:00:00.%09[1]d +0000] \"GET /%[3]d HTTP/1.1\" 200 100\n"},
		"S3":         {"", "o b [06/May/2024:09:00:00.%09d +0000] c%d - 1 REST.GET.OBJECT k%d \"GET / HTTP/1.1\" 200 - 9 9\n"},
		"IBM":        {"", "%d REST.GET.OBJECT k%[3]d 100 0 99\n"},
	} {
		b.Run(name, func(b *testing.B) {
			benchmarkGrowth(b, 50_000, format[0], func(text []byte, row int) []byte { return fmt.Appendf(text, format[1], row, row%1000, row/3) },
				func(text []byte) error {
					_, err := replay(string(text), "", 0)
					return err
				})
		})
	}
}

func benchmarkGrowth(b *testing.B, fewest int, head string, appendRow func([]byte, int) []byte, read func([]byte) error) {
	b.Helper()
	var took [2]float64
	for b.Loop() {
		for i, rows := range []int{fewest, 10 * fewest} {
			text := []byte(head)
			for row := range rows {
				text = appendRow(text, row)
			}
			before := b.Elapsed()
			if err := read(text); err != nil {
				b.Fatal(err)
			}
			took[i] += (b.Elapsed() - before).Seconds()
		}
	}
	b.ReportMetric(took[1]/took[0], "times-as-long")
}
