package workload_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/internal/input/reading/readingtest"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/workload"
	"github.com/hopcache/hopcache/sim"
)

// twenty writes 20 reads of three items by three clients, one a second. In its form, MMSS steps by 5 s.
func twenty(header, form string) string {
	lines := []string{header}
	for row := range 20 {
		lines = append(lines, strings.NewReplacer(
			"ROW", fmt.Sprint(row+1), "USER", fmt.Sprint(1+row%3), "ITEM", fmt.Sprint(11+row*row%5%3+row/19), "UNIX", fmt.Sprint(1715850000+row),
			"MMSS", fmt.Sprintf("%02d%02d", row/12, row%12*5), "SS", fmt.Sprintf("%02d", row), "ODD", fmt.Sprint(row*7%10),
		).Replace(form))
	}
	return strings.Join(lines, "\n")
}

func TestTheRowsDecideHowRequestsAreRead(t *testing.T) {
	const right, request = "3 items, 3 nodes, 19s", ` [16/May/2024:09:00:SS +0000] "GET /ITEM HTTP/1.1" 200 300`
	const w3c = "#Fields: date time s-ip sc-bytes c-ip cs-method cs-uri-stem a b c d e f"
	const w3cRow = "2024-05-16 09:00:SS 192.0.2.9 5 192.0.2.USER GET /ITEM - - - - - -"
	for name, test := range map[string]struct{ text, want, message string }{
		"ratings.dat":            {twenty("", "USER::ITEM::4::UNIX"), right, ""},
		"u.data":                 {twenty("", "USER\tITEM\t4\t8812509SS"), right, ""},
		"others' ratings":        {twenty("", "ITEM\tUSER\t4\tUNIX"), right, "a guess"},
		"busy milliseconds":      {twenty("time,user,key", "SS0ODD,USER,ITEM"), "3 items, 3 nodes, 1903s", "could be milliseconds"},
		"few seconds":            {twenty("time,user,key", "SS0,USER,ITEM"), "3 items, 3 nodes, 190s", ""},
		"stated seconds":         {twenty("time_s,user,key", "SS0ODD,USER,ITEM"), "3 items, 3 nodes, 1903s", ""},
		"a spreadsheet's days":   {twenty("time,user,key", "45468.SS,USER,ITEM"), "3 items, 3 nodes, 0.19s", "spreadsheet's days"},
		"only durations":         {twenty("request_time,user,key", "0.ODD,USER,ITEM"), "3 items, 3 nodes, 0.9s", "like durations"},
		"a server and a client":  {twenty("time,host,remote_addr,method,url,size", "UNIX,sUSER,ODD,GET,ITEM,5"), right, `than host for the client; if one of "remote_addr"`},
		"a vague key":            {twenty("time,user,name,sku,op,size", "UNIX,USER,ITEM,ODD,get,5"), right, `than name for the key; if one of "sku"`},
		"W3C with tabs":          {twenty("#Version: 1.0\n"+w3c, strings.ReplaceAll(w3cRow, " ", "\t")), right, ""},
		"W3C with blanks":        {twenty(w3c, w3cRow), right, ""},
		"ratings.csv":            {twenty("userId,movieId,rating,timestamp", "USER,ITEM,4.5,UNIX"), right, ""},
		"ratings with commas":    {twenty("", "USER,ITEM,4,UNIX"), right, "a guess"},
		"keys with colons":       {twenty("", "user::ITEM"), "3 items, 3 nodes, 6.333333333s", ""},
		"a row's number":         {twenty("id,user_id,movie_id,timestamp", "ROW,USER,ITEM,UNIX"), right, "no column for op"},
		"only a row's number":    {twenty("id,user,sku,time", "ROW,USER,ITEM,UNIX"), "20 items, 3 nodes, 19s", "key: sku"},
		"a server as the client": {twenty("Timestamp,Hostname,Type,Offset,Size", "128166372SS0000000,srv,Read,ITEM,512"), "3 items, 1 nodes, 19s", "only one client"},
		"no user, but addresses": {twenty("time,user,ip,url", "UNIX,-,10.0.0.USER,ITEM"), right, "one client makes all reads"},
		"a duration called time": {twenty("time,timestamp,user,url", "0.ODD,UNIX,USER,ITEM"), right, "like durations"},
		"two sound keys":         {twenty("time,item,url", "UNIX,ITEM,ODD"), "refused", "{time: time, key: url}' gives 20 requests of 10 items"},
		"yyyymmddhhmmss":         {twenty("timestamp,user,key", "2024051609MMSS,USER,ITEM"), "3 items, 3 nodes, 95s", ""},
		"milliseconds":           {twenty("time,user,key", "SS000,USER,ITEM"), "3 items, 3 nodes, 19000s", "time_unit=1ms"},
		"no key":                 {twenty("time,sku", "UNIX,ITEM"), "refused", "expected a column for the key"},
		"a client in brackets":   {twenty("", "192.0.2.USER - [192.0.2.USER] - -"+request), right, ""},
		"syslog":                 {twenty("", "May 16 09:00:SS web1 httpd[1234]: 192.0.2.USER - -"+request), right, ""},
		"an unknown log":         {twenty("", "[16/May/2024:09:00:SS +0000] ITEM"), "refused", "f:2: expected a log with lines such as"},
		"a no-break space":       {"time,key\n0,a b\n1,a\u00a0b\n2,c\u00a0d", "3 items, 2 nodes, 2s", `1 key, such as "a b", in spellings`},
	} {
		got, message := readAs(test.text, readingtest.Offer{})
		gist := "refused"
		if got != nil {
			nodes := map[sim.NodeID]bool{}
			for _, r := range got.Requests {
				nodes[r.Node] = true
			}
			gist = fmt.Sprintf("%d items, %d nodes, %v", len(got.Sizes), len(nodes), got.Span)
		}
		if gist != test.want || !strings.Contains(message, test.message) || test.message == "" && message != "" {
			t.Errorf("%s: got %s with %q, want %s with %q", name, gist, message, test.want, test.message)
		}
	}
}

func TestSpeedupShortensTheTimesAfterTheStart(t *testing.T) {
	o := workload.Options{Population: mobility.NewPopulation(2, nil), Sources: 1, Speedup: 60}
	if err := o.Start.UnmarshalText([]byte("09:01:00")); err != nil {
		t.Fatal(err)
	}
	got, err := workload.Read(textfile.Of("f", []byte("time,key\n2024-05-06 09:00,a\n2024-05-06 09:02,b\n2024-05-06 10:01,b")), o)
	if err != nil || digest(got) != "1r0 60r0" || got.Span != 3600e9 {
		t.Errorf("got %+v, %v", got, err)
	}
}
