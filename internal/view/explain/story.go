package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/experiment/story"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/narrate"
	"github.com/hopcache/hopcache/sim"
)

// longestThread bounds the retries and faults that a story lists.
const longestThread = 16

// Explain returns a query's story. It reports false if the query has not ended, or is so far back
// in a long run that it has been forgotten. Word that comes late is known only if the run went on.
func (r *Recorder) Explain(id int) (*story.Story, bool) {
	q := r.queries[id]
	if q == nil || q.last.Kind == event.Query {
		return nil, false
	}
	t := narrator{inquiry: r.inquire(q), told: map[*journey]bool{}}
	t.story = story.Story{Query: id, Node: q.last.Node, Item: q.last.Item, StaleSeconds: q.last.Staleness.Seconds(), Summary: []string{t.outcome()}}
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
	t.arrange()
	t.tellNames()
	return &t.story, true
}

// tellNames says what the movement file calls the story's nodes.
func (t *narrator) tellNames() {
	names := t.recorder.Names
	if names == nil {
		return
	}
	t.story.Names = map[sim.NodeID]string{}
	var parts []string
	for _, node := range t.story.Nodes() {
		if names.Of(node) == "" {
			continue
		}
		t.story.Names[node] = names.Of(node)
		parts = append(parts, fmt.Sprintf("node %d is %s", node, names.Of(node)))
	}
	if parts != nil {
		t.say("In the movement file, " + strings.Join(parts, ", ") + ".")
	}
}

// narrator picks the steps of a story from the evidence.
type narrator struct {
	*inquiry
	story   story.Story
	steps   []step
	told    map[*journey]bool
	points  []sim.NodeID // the access points of those
	omitted int
}

// step has the order in which it was recorded, which tells apart the steps of one instant.
type step struct {
	story.Step
	order int
}

// arrange puts the steps so far into the story, in order of time.
func (t *narrator) arrange() {
	byTime := func(a, b step) int { return cmp.Or(cmp.Compare(a.Seconds, b.Seconds), cmp.Compare(a.order, b.order)) }
	t.story.Steps = nil
	for _, s := range slices.SortedFunc(slices.Values(t.steps), byTime) {
		t.story.Steps = append(t.story.Steps, s.Step)
	}
}

func (t *narrator) say(sentence string) { t.story.Summary = append(t.story.Summary, sentence) }

func (t *narrator) happen(thread story.Thread, when moment, node sim.NodeID, text string) {
	t.steps = append(t.steps, step{story.Step{Seconds: when.at.Seconds(), Thread: thread, Node: node, To: sim.Nobody, Text: text}, when.order})
}

// send tells of a message, and of how it fared on its way to a node.
func (t *narrator) send(thread story.Thread, j *journey, to sim.NodeID) *step {
	const slow = sim.Time(50e6)
	s := step{story.Step{Seconds: j.posted.at.Seconds(), Thread: thread, Node: j.from, To: to, Text: brief(j.message)}, j.posted.order}
	if a, ok := j.reached(to); !ok && to != sim.Nobody {
		s.Lost, s.Remark = true, j.fateAt(to)
	} else if ok && a.at-j.posted.at > slow {
		s.Remark = "arrived at " + narrate.Seconds(a.at)
	}
	if j.point != sim.Nobody {
		s.Remark = strings.TrimSuffix(fmt.Sprintf("by access point %d; %s", j.point, s.Remark), "; ")
		t.points = append(t.points, j.point)
	}
	t.told[j], t.steps = true, append(t.steps, s)
	return &t.steps[len(t.steps)-1]
}

func brief(m sim.Message) string {
	const longest = 100
	text := []rune(narrate.Message(sim.Unwrap(m)))
	if len(text) > longest {
		return string(text[:longest]) + "..."
	}
	return string(text)
}

func (t *narrator) tellCopy() {
	t.say(t.provenance())
	for _, l := range t.path {
		step := t.send(story.OfCopy, l.journey, l.arrival.node)
		if first, _ := l.reached(l.arrival.node); l.arrival.passing {
			step.Lost, step.Remark = false, fmt.Sprintf("on its way to node %d", l.to)
		} else if first != l.arrival {
			step.Remark = fmt.Sprintf("arrived at %s, and again at %s", narrate.Seconds(first.at), narrate.Seconds(l.arrival.at))
		}
	}
}

// tellUpdate keeps to the word that was for the copy's keepers, and to their responses.
func (t *narrator) tellUpdate() {
	cause, verdict, evidence := t.verdict()
	t.story.Cause = cause
	t.say(verdict)
	if t.missed.requested < t.missed.at {
		t.happen(story.OfUpdate, moment{at: t.missed.requested}, t.source, "is asked to update the item")
	}
	t.happen(story.OfUpdate, t.missed.moment, t.source, fmt.Sprintf("commits v%d", t.missed.version))
	keepers, count := t.keepers(), 0
	for _, n := range t.news {
		to, relevant := t.addressee(n, keepers)
		if n.journey != evidence && !relevant {
			continue
		}
		if count++; count <= longestThread || n.journey == evidence {
			t.send(story.OfUpdate, n.journey, to)
		} else {
			t.omitted++
		}
	}
}

// addressee returns whom a piece of word was for, and whether it could have changed the answer or
// responds to one that could.
func (t *narrator) addressee(n note, keepers []sim.NodeID) (to sim.NodeID, relevant bool) {
	timely := n.posted.before(t.ended)
	for _, node := range keepers {
		if t.aimedAt(n, node) {
			heard, known := t.knows[node]
			return node, timely && (!known || n.posted.before(heard))
		}
	}
	return n.to, timely && n.to == t.source && n.Version == t.last.Version && slices.Contains(keepers, n.from)
}

func (t *narrator) tellQuery() {
	e := &t.last
	t.happen(story.OfQuery, t.issued, e.Node, fmt.Sprintf("asks for item %d", e.Item))
	t.happen(story.OfQuery, t.ended, e.Node, narrate.Outcome(e))
	for i, n := range slices.DeleteFunc(t.exchange(), func(n note) bool { return t.told[n.journey] }) {
		if i < longestThread {
			t.send(story.OfQuery, n.journey, n.to)
		} else {
			t.omitted++
		}
	}
}

// tellFaults adds the changes of state of the story's nodes and access points, with a fault that was in force as it began.
func (t *narrator) tellFaults() {
	t.arrange()
	began := t.story.Steps[0].Seconds
	slices.Sort(t.points)
	for _, node := range slices.Concat(t.story.Nodes(), slices.Compact(t.points)) {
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
			t.happen(story.OfFault, s.moment, node, s.text)
		}
	}
}
