package workload_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/workload"
)

const objectStore = "1000 REST.PUT.OBJECT aa 900\n2000 REST.HEAD.OBJECT bb 500\n3500 REST.GET.OBJECT aa 900 0 99\n5000 REST.DELETE.OBJECT bb"

// digest gives each request as its time, r or w, and its item.
func digest(r *workload.Replay) string {
	var parts []string
	for _, request := range r.Requests {
		op := "r"
		if request.IsWrite() {
			op = "w"
		}
		parts = append(parts, fmt.Sprint(request.At.Seconds(), op, request.Item))
	}
	return strings.Join(parts, " ")
}

func TestEveryRowIsUsedOrCounted(t *testing.T) {
	const logged = `a - - [06/May/2024:09:00:0%d +0000] "%s" %d 5` + "\n"
	long := strings.Repeat("k", 300)
	for name, test := range map[string]struct{ text, columns, want, warning string }{
		"object store":           {objectStore, "", "0w0 1r1 2.5r0 4w1", ""},
		"object store, numbered": {objectStore, "time=1, op=2, key=3, size=4", "0w0 1r1 2.5r0 4w1", ""},
		"unequal rows":           {"0 a 5\n1 a\n2 b 5 x", "time=1, key=2, size=3", "0r0 1r0 2r1", "2 rows of unequal length"},
		"repeats":                {"op_time,key,op,op_count,size\n0,a,GET,2,9\n1,a,SET,1,9\n2,a,GET,0,9\n3,a,GET,3,9", "", "0r0 0r0 1w0 3r0 3r0 3r0", "1 row left out, for a count of 0"},
		"a vague count":          {"time,key,count\n0,a,2", "", "0r0 0r0", "count=none denies it"},
		"a vague repeat":         {"time,key,repeat\n0,a,2", "", "0r0 0r0", "count=repeat in workload.columns confirms"},
		"a flag, not a count":    {"time,key,node,op,size,repeat\n0,a,1,r,5,2\n1,a,1,r,5,yes", "", "0r0 1r0", `"yes" is no count`},
		"hhmmss":                 {"date,time,url\n20240506,95959,a\n20240506,100000,a", "", "0r0 4041r0", "time_format=packed gives"},
		"seconds on one date":    {"date,time,url\n20240506,10000,a\n20240506,10070,a\n20240506,10100,a", "", "0r0 70r0 100r0", ""},
		"a key like a header":    {"the\nfile\nthe", "", "0r0 1r1 2r0", ""},
		"a key like a comment":   {"# words\na\n#b\na", "", "0r0 1r0", "1 row left out, for beginning with #"},
		"a log's damaged time":   {fmt.Sprintf(logged+logged, 0, "GET /a", 200, 777, "GET /a", 200), "", "0r0", "for a damaged time"},
		"long keys":              {long + "a\n" + long + "b\n" + long + "a", "", "0r0 1r1 2r0", ""},
		"no count":               {"time,key,count\n0,a,2", "count=none, node=none, op=none, size=none", "0r0", ""},
		"three days":             {"date,time,url\n2024-05-06,09:00:00,a\n2024-05-08,09:00:02,a", "", "0r0 172802r0", ""},
		"a date beside numbers":  {"date,time,url\n2024-05-06,5,a\n2024-05-08,7,a", "", "0r0 2r0", "the dates are not used"},
		"only a date":            {"date,url\n2024-05-06 09:00:00,a\n2024-05-06 09:00:07,a", "", "0r0 7r0", ""},
		"OPTIONS":                {"time,url,method\n0,a,GET\n1,a,OPTIONS\n2,a,GET", "", "0r0 2r0", "1 row left out, for an operation that neither"},
		"some columns mapped":    {"when,blob,verb_name\n0,a,put", "time=when, key=blob", "0r0", `if one of "verb_name" is that`},
		"some columns numbered":  {"0,a,put", "time=1, key=2", "0r0", `if one of "column 3" is that`},
		"keys":                   {"7\n8\n\n7", "", "0r0 1r1 2r0", ""},
		"keys below a header":    {"key\n7\n8", "", "0r0 1r1", ""},
		"keys by number":         {"7 x\n8 y", "key=2, time=none, node=none, op=none, size=none", "0r0 1r1", ""},
		"Meta without times":     {"key,op,size,op_count,key_size\n7,GET,9,2,4\n8,SET,9,1,4\n8,GET,9,1,4", "", "0r0 1r0 2w1 2r1", ""},
		"a log's empty request":  {fmt.Sprintf(logged+logged, 0, "-", 408, 1, "GET /a", 200), "", "0r0", "1 row left out, for naming no item (the first on line 1)"},
		"a log's refused write":  {fmt.Sprintf(logged+logged, 0, "GET /a", 200, 1, "POST /a", 403), "", "0r0", "a write that the server refused"},
		"a log cut short":        {fmt.Sprintf(logged+"a - - [06/M", 0, "GET /a", 200), "", "0r0", "for not having the form of a web server's log"},
	} {
		got, err := replay(test.text, test.columns, 0)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		if digest(got) != test.want || (got.Warnings == nil) != (test.warning == "") || !strings.Contains(strings.Join(got.Warnings, ""), test.warning) {
			t.Errorf("%s: got %s with %q, want %s with %q", name, digest(got), got.Warnings, test.want, test.warning)
		}
	}
}

// In each form, two clients read the same page at different times.
func TestALogsClientIsFoundAmongWhatOthersAdd(t *testing.T) {
	for form, items := range map[string]int{
		"192.0.2.N - -": 1, "192.0.2.N - Ann B Lee": 1, "192.0.2.N, 10.0.0.1 - -": 1, "192.0.2.N 10.0.0.1 - bob": 1,
		"May  6 09:00:0N web nginx: 192.0.2.N - -": 1, "2024-05-06T09:00:0N.1Z 192.0.2.N - -": 1, "web_1 | hN.example - -": 1,
		"sN.example:80 192.0.2.N - -": 2, "sN.example 192.0.2.N - bob": 2,
	} {
		line := form + ` [06/May/2024:09:00:0N +0000] "GET /a" 200 5` + "\n"
		got, err := replay(strings.ReplaceAll(line, "N", "1")+strings.ReplaceAll(line, "N", "2"), "", 0)
		if err != nil || len(got.Sizes) != items || got.Requests[0].Node == got.Requests[1].Node {
			t.Errorf("%s: got %+v, %v; want two clients and %d items", form, got, err, items)
		}
	}
}

func TestWarnsIfOneClientMakesAllReads(t *testing.T) {
	got, err := replay("time,key,host\n"+strings.Repeat("0,a,proxy\n", 100), "", 0)
	if err != nil || !strings.Contains(strings.Join(got.Warnings, ""), "only one client") {
		t.Errorf("got %v, or no warning", err)
	}
}

func TestOperationsAndStart(t *testing.T) {
	const text = "time,key,op\n2024-05-06 09:00:00,z,get\n2024-05-06 09:00:05,a,loadBig.v1\n2024-05-06 09:00:06,b,GET\n2024-05-06 09:00:07,a,ping"
	o := workload.Options{Population: mobility.NewPopulation(2, nil), Sources: 1}
	if o.Operations.UnmarshalText([]byte(`{"LOAD*.v*": read, get: write, "*": skip}`)) != nil || o.Start.UnmarshalText([]byte("2024-05-06T11:00:03+02:00")) != nil {
		t.Fatal("the options are refused")
	}
	got, err := workload.Read(textfile.Of("f", []byte(text)), o)
	if err != nil || digest(got) != "2r0 3w1" || len(got.Sizes) != 2 || got.Writes != 1 || len(got.Warnings) != 2 {
		t.Errorf("got %+v, %v", got, err)
	}
	_ = o.Start.UnmarshalText([]byte("2024-05-07"))
	if _, err = workload.Read(textfile.Of("f", []byte(text)), o); err == nil || !strings.Contains(err.Error(), "to 2024-05-06T09:00:06Z") {
		t.Errorf("a start after the end gives %v", err)
	}
}

func TestPublicRequestFiles(t *testing.T) {
	folder := testkit.Shared(t, "inputs")
	for name, want := range map[string][2]int{"meta-block_traces_1.csv": {623, 400}, "cloudPhysicsIO-keys.txt": {5000, 0}} {
		got, err := workload.Read(textfile.At(filepath.Join(folder, name)), workload.Options{Population: mobility.NewPopulation(5, nil), Sources: 1, QueryInterval: 1e9})
		if err != nil {
			t.Fatal(err)
		}
		if counts := [2]int{len(got.Requests) - got.Writes, got.Writes}; counts != want {
			t.Errorf("%s has %v reads and writes, want %v", name, counts, want)
		}
	}
}
