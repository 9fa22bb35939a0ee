package workload

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/hopcache/hopcache/internal/input/reading"
	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/portable"
)

// facts are what the rows come to under one reading.
type facts struct {
	rows, reads, items, clients int
	order                       reading.Order
	span                        sim.Time
	dated, fractional           bool
	vagueKey                    bool // its column has a name such as id, which may be that of the rows
}

// enough is how many rows it takes for a key to be expected twice, or a second client.
const enough = 10

func (f facts) hasNoRepeat() bool  { return f.rows >= enough && f.items == f.rows }
func (f facts) hasOneClient() bool { return f.reads >= enough && f.clients == 1 }

// judge says what speaks against the rows as they were read.
func (r *reader) judge() (v reading.Verdict, f facts) {
	f = facts{rows: r.rows, items: len(r.keys), dated: r.Origin.IsDated()}
	var first, last, before sim.Time
	shared := false // whether the keys part the reads otherwise than the clients do
	for _, request := range r.Requests {
		first, last = min(first, request.At), max(last, request.At)
		f.order.Step(request.At - before)
		if !request.IsWrite() {
			f.reads++
			shared = shared || int(request.Node) != int(request.Item)
		}
		before, f.fractional = request.At, f.fractional || request.At%1e9 != 0
		v.Digest = portable.Mix(portable.Mix(v.Digest+uint64(request.At)) + uint64(request.Node)<<32 + uint64(request.Item))
	}
	f.span = last - first
	v.Gist = textfile.Count(len(r.Requests), "request") + " of " + textfile.Count(f.items, "item")
	if r.hasClients {
		f.clients = len(r.clients)
		v.Gist += " by " + textfile.Count(f.clients, "client")
	}
	if r.Timed {
		v.Gist += fmt.Sprintf(", from %v to %v", r.Origin.Add(first), r.Origin.Add(last))
	}
	v.Object(r.clock.Review())
	v.DoubtsUnit = v.Flaw != ""
	const rarely = 300 // seconds
	if gap := f.span.Seconds() / float64(f.rows); f.rows >= enough && gap > rarely && r.clock.InAssumedSeconds() && !f.dated {
		v.Object(fmt.Sprintf("with times in seconds, a request comes only every %.0fs; workload.time_unit gives the unit", gap), false)
		v.DoubtsUnit = true
	}
	if f.hasNoRepeat() {
		v.Object("no key comes twice, so no cache can have a hit", false)
	}
	if f.reads >= enough && f.clients > 1 && !shared {
		v.Object("each client asks for one item of its own, as if the keys were the clients' names", false)
	}
	if f.hasOneClient() && r.Population.Nodes-r.Sources > 1 {
		v.Object("it has only one client, as behind a proxy, so one node makes all reads; node=none in workload.columns spreads them", false)
	}
	if r.Timed && f.span == 0 && f.rows >= enough {
		v.Object("all requests are at one instant", false)
	}
	return v, f
}

// reviewSeconds warns if bare numbers that were taken for seconds could as well be something else.
func (r *reader) reviewSeconds(f facts) {
	const year2000, year2050 = 36526, 54789 // in a spreadsheet's days
	origin, _ := r.Origin.Since(stamp.Of(0), 0)
	days, span, other := origin.Seconds(), f.span.Seconds(), ""
	switch {
	case f.rows < enough || span == 0 || f.dated:
		return
	case f.order.IsJumbled() && span < 1000:
		r.warn("workload.file: the times go to and fro, like durations; workload.columns can name another column, or time=none")
		return
	case !f.fractional && span >= 1000: // no trace is shorter than a second
		other = "milliseconds or microseconds"
	case f.fractional && days > year2000 && days < year2050 && span < 1000:
		other = "a spreadsheet's days"
	default:
		return
	}
	r.warn("workload.file: the times are taken for seconds, and so span %v, but could be %s; workload.time_unit=1s confirms that they are seconds", f.span, other)
}

// refute rules out a column that makes nonsense of the rows, where another makes sense.
func refute(a, b *reading.Trial[facts]) string {
	only := func(column int) bool {
		places := a.Places
		places[column], places[dateColumn] = b.Places[column], b.Places[dateColumn]
		return places == b.Places && a.Places[column] != b.Places[column] && b.Places[column] > 0
	}
	switch fa, fb := a.Facts, b.Facts; {
	case a.Basis == reading.Offered && a.Places[timeColumn] > 0 && !fa.dated && fa.order.IsJumbled() && (fb.dated || fb.order.IsOrderly()):
		return "the times go to and fro"
	case b.Basis == reading.Offered && a.Basis != reading.Offered:
	case only(keyColumn) && fa.hasNoRepeat() && fb.items < fb.rows && fb.items > 1 && (fa.vagueKey || b.Rank <= a.Rank),
		only(keyColumn) && fa.items == fa.rows && fa.vagueKey && b.Rank < a.Rank:
		return "no key comes twice"
	case only(keyColumn) && fa.rows >= enough && fa.items == 1 && fb.items > 1 && !fb.hasNoRepeat():
		return "all requests are for one item"
	case only(nodeColumn) && fa.hasOneClient() && fb.clients > 1:
		return "one client makes all reads"
	case only(timeColumn) && fa.rows >= enough && fa.span == 0 && fb.span > 0:
		return "all requests are at one instant"
	case only(timeColumn) && !fa.dated && fa.order.IsJumbled() && (fb.dated || fb.order.IsOrderly()) && fb.span > 0:
		return "the times go to and fro, like durations"
	}
	return ""
}

// reviewSpellings warns of names that look alike, yet count as two.
func (r *reader) reviewSpellings(all names, what string) {
	plain := func(letter rune) rune {
		switch {
		case unicode.IsSpace(letter):
			return ' '
		case unicode.Is(unicode.Cf, letter): // such as a soft hyphen, or a blank without width
			return -1
		}
		return letter
	}
	spellings, example := map[string]int{}, ""
	for name := range all {
		if usual := norm.NFC.String(strings.Map(plain, name)); usual != name {
			spellings[usual]++
		}
	}
	count := 0
	for usual, others := range spellings {
		if _, occurs := all[usual]; occurs || others > 1 {
			count, example = count+1, max(example, usual)
		}
	}
	if count > 0 {
		r.warn("workload.file has %s, such as %s, in spellings that differ only in the kind of blank or in signs that do not show; each spelling counts apart",
			textfile.Count(count, what), textfile.Quote(example))
	}
}
