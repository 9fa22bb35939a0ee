package explain

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hopcache/hopcache/internal/event"
	"github.com/hopcache/hopcache/internal/narrate"
	"github.com/hopcache/hopcache/sim"
)

// Story is why one query ended as it did.
type Story struct {
	Query int        `json:"query"`
	Node  sim.NodeID `json:"node"`
	Item  sim.Item   `json:"item"`
	// StaleSeconds is 0, and Cause empty, unless the answer was stale.
	StaleSeconds float64 `json:"stale_s"`
	Cause        Cause   `json:"cause,omitempty"`
	// Summary is a few sentences: the outcome, the missed commit, the copy's path, and the cause.
	Summary []string `json:"summary"`
	// Steps are in order of time.
	Steps []Step `json:"steps"`
}

// Step is a message, or something that happened at one node.
type Step struct {
	Seconds float64    `json:"t"`
	Thread  Thread     `json:"thread"`
	Node    sim.NodeID `json:"node"`
	// To is the other end of a message, or else sim.Nobody.
	To   sim.NodeID `json:"to"`
	Text string     `json:"text"`
	// Lost is set for a message that did not reach To.
	Lost bool `json:"lost"`
	// Remark says what became of a message that was lost, slow or only overheard.
	Remark string `json:"remark,omitempty"`

	order int
}

// Thread is the part of a story that a step belongs to.
type Thread string

// The threads.
const (
	OfCopy   Thread = "copy"
	OfUpdate Thread = "update"
	OfQuery  Thread = "query"
	OfFault  Thread = "fault"
)

// longestThread bounds the retries and faults that a story lists.
const longestThread = 16

// Explain returns a query's story. It reports false if the query has not ended, or is so far back
// in a long run that it has been forgotten. Word that comes late is known only if the run went on.
func (r *Recorder) Explain(id int) (*Story, bool) {
	q := r.queries[id]
	if q == nil || q.last.Kind == event.Query {
		return nil, false
	}
	t := teller{inquiry: r.inquire(q), told: map[*journey]bool{}}
	t.story = Story{Query: id, Node: q.last.Node, Item: q.last.Item, StaleSeconds: q.last.Staleness.Seconds(), Summary: []string{t.outcome()}}
	if t.missed != nil {
		t.say(t.missedCommit())
	}
	if q.last.Kind == event.Answer {
		t.tellCopy()
	}
	if t.missed != nil {
		t.tellUpdate()
	}
	t.tellQuery()
	t.tellFaults()
	if t.omitted > 0 {
		t.say(fmt.Sprintf("Further steps left out: %d.", t.omitted))
	}
	if r.forgotten.order > 0 {
		t.say(fmt.Sprintf("The run is long, so what happened before %s is not on record.", narrate.Seconds(r.forgotten.at)))
	}
	slices.SortFunc(t.story.Steps, func(a, b Step) int { return cmp.Or(cmp.Compare(a.Seconds, b.Seconds), cmp.Compare(a.order, b.order)) })
	return &t.story, true
}

// teller picks the steps of a story from the evidence.
type teller struct {
	*inquiry
	story   Story
	told    map[*journey]bool
	omitted int
}

func (t *teller) say(sentence string) { t.story.Summary = append(t.story.Summary, sentence) }

func (t *teller) happen(thread Thread, when moment, node sim.NodeID, text string) {
	t.story.Steps = append(t.story.Steps, Step{Seconds: when.at.Seconds(), Thread: thread, Node: node, To: sim.Nobody, Text: text, order: when.order})
}

// send tells of a message, and of how it fared on its way to a node.
func (t *teller) send(thread Thread, j *journey, to sim.NodeID) *Step {
	const slow = sim.Time(50e6)
	step := Step{Seconds: j.posted.at.Seconds(), Thread: thread, Node: j.from, To: to, Text: brief(j.message), order: j.posted.order}
	if a, ok := j.reached(to); !ok && to != sim.Nobody {
		step.Lost, step.Remark = true, j.fateAt(to)
	} else if ok && a.at-j.posted.at > slow {
		step.Remark = "arrived at " + narrate.Seconds(a.at)
	}
	t.told[j], t.story.Steps = true, append(t.story.Steps, step)
	return &t.story.Steps[len(t.story.Steps)-1]
}

func brief(m sim.Message) string {
	const longest = 100
	text := []rune(narrate.Message(sim.Unwrap(m)))
	if len(text) > longest {
		return string(text[:longest]) + "..."
	}
	return string(text)
}

func (t *teller) tellCopy() {
	t.say(t.provenance())
	for _, l := range t.path {
		step := t.send(OfCopy, l.journey, l.arrival.node)
		if first, _ := l.reached(l.arrival.node); l.arrival.passing {
			step.Lost, step.Remark = false, fmt.Sprintf("on its way to node %d", l.to)
		} else if first != l.arrival {
			step.Remark = fmt.Sprintf("arrived at %s, and again at %s", narrate.Seconds(first.at), narrate.Seconds(l.arrival.at))
		}
	}
}

// tellUpdate keeps to the word that was for the copy's keepers, and to their responses.
func (t *teller) tellUpdate() {
	cause, verdict, evidence := t.verdict()
	t.story.Cause = cause
	t.say(verdict)
	if t.missed.requested < t.missed.at {
		t.happen(OfUpdate, moment{at: t.missed.requested}, t.source, "is asked to update the item")
	}
	t.happen(OfUpdate, t.missed.moment, t.source, fmt.Sprintf("commits v%d", t.missed.version))
	keepers, count := t.keepers(), 0
	for _, n := range t.news {
		to, relevant := t.addressee(n, keepers)
		if n.journey != evidence && !relevant {
			continue
		}
		if count++; count <= longestThread || n.journey == evidence {
			t.send(OfUpdate, n.journey, to)
		} else {
			t.omitted++
		}
	}
}

// addressee returns whom a piece of word was for, and whether it could have changed the answer or
// responds to one that could.
func (t *teller) addressee(n note, keepers []sim.NodeID) (to sim.NodeID, relevant bool) {
	timely := n.posted.before(t.ended)
	for _, node := range keepers {
		if t.aimedAt(n, node) {
			heard, known := t.knows[node]
			return node, timely && (!known || n.posted.before(heard))
		}
	}
	return n.to, timely && n.to == t.source && n.Version == t.last.Version && slices.Contains(keepers, n.from)
}

func (t *teller) tellQuery() {
	e := &t.last
	t.happen(OfQuery, t.issued, e.Node, fmt.Sprintf("asks for item %d", e.Item))
	t.happen(OfQuery, t.ended, e.Node, narrate.Outcome(e))
	for i, n := range slices.DeleteFunc(t.exchange(), func(n note) bool { return t.told[n.journey] }) {
		if i < longestThread {
			t.send(OfQuery, n.journey, n.to)
		} else {
			t.omitted++
		}
	}
}

// tellFaults adds the changes of state of the story's nodes, with a fault that was in force as it began.
func (t *teller) tellFaults() {
	began := slices.MinFunc(t.story.Steps, func(a, b Step) int { return cmp.Compare(a.Seconds, b.Seconds) }).Seconds
	for _, node := range t.story.Nodes() {
		var states []happening
		for _, s := range t.recorder.states[node] {
			if early := s.at.Seconds() < began; early && event.Recovers(s.text) {
				states = states[:max(0, len(states)-1)]
			} else if s.before(t.ended) {
				states = append(states, s)
			}
		}
		t.omitted += max(0, len(states)-longestThread)
		for _, s := range states[max(0, len(states)-longestThread):] {
			t.happen(OfFault, s.moment, node, s.text)
		}
	}
}

// Nodes returns the nodes that take part, in order of id.
func (s *Story) Nodes() []sim.NodeID {
	var nodes []sim.NodeID
	for _, step := range s.Steps {
		nodes = append(nodes, step.Node, step.To)
	}
	slices.Sort(nodes)
	return slices.DeleteFunc(slices.Compact(nodes), func(node sim.NodeID) bool { return node == sim.Nobody })
}
