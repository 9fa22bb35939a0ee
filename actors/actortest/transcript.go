package actortest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/narrate"
	"github.com/hopcache/hopcache/sim"
)

// record is an event of the network's past.
type record struct {
	event.Event
	expected bool // it has met an expectation
}

func (n *Network) observe(e *event.Event) {
	n.log = append(n.log, record{Event: *e})
	switch e.Kind {
	case event.Query:
		n.queries = append(n.queries, &Query{net: n})
		n.use(e.Item)
	case event.Update:
		n.use(e.Item)
		n.uncommitted++
		n.notifyEffects(afterUpdate)
	case event.Commit:
		n.committed(e.Item)
	case event.Fail:
		n.queries[e.Query].failed = true
	case event.Answer:
		n.queries[e.Query].answer = &Answer{e.Version, e.Origin, e.At.Sub(e.Since), e.Staleness}
	default:
	}
}

// Transcript returns what has happened from an instant on, a line for each message, query, commit
// and change of role. Messages with the given names, such as "Hello", are left out.
func (n *Network) Transcript(from sim.Time, hide ...string) string {
	return transcribe(n.log, from, hide...)
}

func transcribe(log []record, from sim.Time, hide ...string) string {
	var lines strings.Builder
	for i := range log {
		e := &log[i].Event
		if e.At < from || e.Message != nil && slices.Contains(hide, sim.MessageName(e.Message)) {
			continue
		}
		if line, worthy := narrate.Event(e); worthy {
			lines.WriteString(line + "\n")
		}
	}
	return lines.String()
}

// leadUp returns the last lines of the first so many records, without hellos.
func (n *Network) leadUp(records int) string {
	const most = 40
	if n.terse {
		return ""
	}
	lines := slices.Collect(strings.Lines(transcribe(n.log[:records], 0, hello)))
	return strings.Join(lines[max(0, len(lines)-most):], "")
}

// recent is what a failure prints: the lead-up to the test's last action, and what followed it.
// Of a message that keeps coming, such as a hello, it shows only the first few.
func (n *Network) recent() string {
	const before, after, repeats = 10, 60, 6
	if n.terse {
		return ""
	}
	var earlier, later []string
	seen := map[string]int{}
	for i := range n.log {
		e := &n.log[i].Event
		line, worthy := narrate.Event(e)
		switch {
		case !worthy:
		case i < n.acted:
			earlier = append(earlier, line)
		case e.Message == nil:
			later = append(later, line)
		default:
			name := sim.MessageName(e.Message)
			if seen[name]++; seen[name] <= repeats {
				later = append(later, line)
			} else if seen[name] == repeats+1 {
				later = append(later, fmt.Sprintf("          (further %s messages are left out)", name))
			}
		}
	}
	if len(later) > after {
		later = append(later[:after], fmt.Sprintf("          (and %d more lines)", len(later)-after))
	} else if len(later) == 0 {
		later = []string{"          nothing"}
	}
	return strings.Join(slices.Concat([]string{"Before the test's last action:"}, earlier[max(0, len(earlier)-before):],
		[]string{"Since then:"}, later), "\n")
}
