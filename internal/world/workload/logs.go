package workload

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/input/table"
	"github.com/hopcache/hopcache/internal/input/textfile"
)

// logFormat is a server's log, which has no header and whose lines differ in length.
type logFormat struct {
	name, key  string
	parse      func(line string) (entry, bool)
	hasClients bool
	unit       time.Duration // of times that are numbers
	places     table.Places  // of the columns among the words, for a user who numbers them
}

// entry is one line of a log.
type entry struct {
	time, client, op, key string
	size                  int
	failed                bool // the server answered with an error
}

var logFormats = []logFormat{
	{name: "an S3 access log", key: "the bucket and the key", parse: parseS3, hasClients: true},
	{name: "a web server's log", key: "the URL", parse: parseCommonLog, hasClients: true},
	{
		name: "an IBM object store trace", key: "the object", parse: parseIBM, unit: time.Millisecond,
		places: table.Places{timeColumn: 1, opColumn: 2, keyColumn: 3, sizeColumn: 4},
	},
}

// describe says which part of a line is taken for what.
func (f logFormat) describe(given Columns) string {
	parts := []string{"key=" + f.key}
	if f.hasClients && given[nodeColumn] != none {
		parts = append(parts, "node=the remote host")
	}
	return strings.Join(parts, ", ")
}

// begins reports whether most of a file's first lines are of the format. A log may have been cut in mid-line.
func (f logFormat) begins(content []string) bool {
	const enough = 20
	content = content[:min(len(content), enough)]
	fitting := 0
	for i, line := range content {
		_, fits := f.parse(line)
		if fits {
			fitting++
		} else if i == 0 && slices.ContainsFunc(strings.Fields(line), func(word string) bool { return schema.Columns[keyColumn].Knows(word) }) {
			return false // a table's header
		}
	}
	return fitting > 0 && 2*fitting >= len(content)
}

func (r *reader) readLog(lines *textfile.Lines, format logFormat) error {
	r.Format, r.Timed = format.name, r.Columns[timeColumn] != none
	r.hasClients = format.hasClients && r.Columns[nodeColumn] != none
	r.Taken = format.describe(r.Columns)
	r.clock.Unit = cmp.Or(r.clock.Unit, format.unit)
	for lines.Next() {
		if textfile.IsRemark(lines.Text()) {
			continue
		}
		e, fits := format.parse(strings.TrimSpace(lines.Text()))
		if !fits {
			r.tally.Add(lines.Number(), "left out, for not having the form of "+format.name)
			continue
		}
		if err := r.entry(e, lines.Number()); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) entry(e entry, line int) error {
	does := r.Operations.effectOf(e.op)
	if r.Columns[opColumn] == none {
		does = reads
	}
	switch {
	case e.key == "":
		r.tally.Add(line, "left out, for naming no item")
		return nil
	case does == unknown || does == skips:
		r.tally.Add(line, neitherReadNorWrite)
		return nil
	case does == writes && e.failed:
		r.tally.Add(line, "left out, for a write that the server refused")
		return nil
	}
	next := record{client: e.client, key: e.key, write: does == writes, count: 1}
	if r.Columns[sizeColumn] != none {
		next.size = e.size
	}
	if r.Timed {
		var err error
		next.at, err = r.clock.Read(e.time)
		if err != nil && len(r.Requests) > 0 {
			r.tally.Add(line, "left out, for a damaged time")
			return nil
		}
		if err != nil {
			return fmt.Errorf("time: %w", err)
		}
	}
	return r.add(next)
}

// aroundTime splits a line at the time in its brackets.
func aroundTime(line string) (before []string, at, after string, ok bool) {
	for rest := line; ; { // syslog's process id and a proxy's client may be in brackets before it
		_, rest, _ = strings.Cut(rest, "[")
		at, after, ok = strings.Cut(rest, "]")
		if !ok || beginsWithDigit(at) && stamp.IsDate(at) && !isAddress(at) {
			return strings.Fields(strings.TrimSuffix(line[:len(line)-len(rest)], "[")), at, strings.TrimSpace(after), ok
		}
		rest = after
	}
}

// cutRequest takes the quoted request from the start of text, and returns the two fields after it, or
// more. Old servers did not escape a quote within it, so it ends at the quote that a status follows.
func cutRequest(text string) (request string, after []string, ok bool) {
	if !strings.HasPrefix(text, `"`) {
		return "", nil, false
	}
	for end := 1; end < len(text); end++ {
		if text[end] != '"' || text[end-1] == '\\' {
			continue
		}
		rest := strings.TrimLeft(text[end+1:], " \t")
		if len(rest) >= 3 && isNumber(rest[:3]) || strings.HasPrefix(rest, "- ") {
			return text[1:end], append(strings.Fields(rest), "-"), true
		}
	}
	return "", nil, false
}

// sizeOf returns 0 for the dash that a log has in place of a size.
func sizeOf(text string) int {
	size, err := strconv.Atoi(text)
	if err != nil {
		return 0
	}
	return max(size, 0)
}

func isNumber(text string) bool {
	_, err := strconv.Atoi(text)
	return err == nil
}

func beginsWithDigit(text string) bool {
	text = strings.TrimLeft(text, "+-.")
	return text != "" && text[0] >= '0' && text[0] <= '9'
}

func isFailure(status string) bool {
	return strings.HasPrefix(status, "4") || strings.HasPrefix(status, "5")
}

// parseCommonLog reads the Common Log Format, and the Combined one, which goes on after it:
//
//	client identity user [time] "GET /path HTTP/1.1" status bytes
func parseCommonLog(line string) (entry, bool) {
	before, at, rest, timed := aroundTime(line)
	if strings.HasPrefix(rest, "(") { // some hosts add how long the request took
		_, rest, _ = strings.Cut(rest, ") ")
	}
	request, after, quoted := cutRequest(rest)
	if !timed || !quoted || len(before) == 0 {
		return entry{}, false
	}
	site, client := siteAndClient(before)
	e := entry{time: at, client: client, failed: isFailure(after[0])}
	op, target, _ := strings.Cut(request, " ")
	target, _, _ = strings.Cut(target, " HTTP/")
	if target != "" {
		e.op, e.key = op, site+strings.TrimSpace(target)
	}
	// The bytes are those of the response, which holds the item only if a read succeeded.
	if usualEffect(op) != writes && strings.HasPrefix(after[0], "2") {
		e.size = sizeOf(after[1])
	}
	return e, true
}

// siteName is a host with a port, or one that is no bare address.
var siteName = textfile.Pattern(`^([\w.-]+:\d+|[\w.-]*[A-Za-z])$`)

// siteAndClient takes apart the words before a log's time. The client stands before the identity
// and the user, but may follow what syslog or a container adds, or the site, as in Apache's vhost_combined.
func siteAndClient(words []string) (site, client string) {
	place := max(len(words)-3, 0)
	if identity := slices.Index(words[1:], "-") + 1; identity > 0 && identity <= place { // a user's name may have blanks
		place = identity - 1
	}
	for place > 0 && (strings.HasSuffix(words[place-1], ",") || isAddress(words[place-1])) { // proxies follow the client
		place--
	}
	if place > 0 && siteName().MatchString(words[place-1]) && (place == 1 || strings.Contains(words[place-1], ":")) {
		site = words[place-1]
	}
	client, _, _ = strings.Cut(words[place], ",")
	return site, client
}

func isAddress(word string) bool {
	_, err := netip.ParseAddr(word)
	return err == nil
}

// parseS3 reads Amazon S3's server access log:
//
//	owner bucket [time] client requester id REST.GET.OBJECT key "request" status error bytes size
func parseS3(line string) (entry, bool) {
	before, at, rest, timed := aroundTime(line)
	words := strings.SplitN(rest, " ", 6)
	if !timed || len(before) != 2 || len(words) < 6 || !strings.Contains(words[3], ".") || strings.HasPrefix(rest, `"`) {
		return entry{}, false
	}
	_, after, quoted := cutRequest(words[5])
	if !quoted {
		after = strings.Fields(strings.TrimPrefix(words[5], "-"))
	}
	if len(after) < 4 {
		return entry{}, false
	}
	e := entry{time: at, client: words[0], op: words[3], size: sizeOf(after[3]), failed: isFailure(after[0])}
	if words[4] != "-" {
		e.key = before[1] + "/" + words[4]
	}
	return e, true
}

// parseIBM reads the traces of IBM's object store. A read's range of bytes is not used:
//
//	milliseconds REST.GET.OBJECT key [size [first last]]
func parseIBM(line string) (entry, bool) {
	words := strings.Fields(line)
	if len(words) < 3 || len(words) > 6 || !beginsWithDigit(words[0]) || !strings.HasPrefix(strings.ToUpper(words[1]), "REST.") {
		return entry{}, false
	}
	e := entry{time: words[0], op: words[1], key: words[2]}
	if len(words) > 3 {
		e.size = sizeOf(words[3])
	}
	return e, len(words) == 3 || isNumber(words[3])
}
