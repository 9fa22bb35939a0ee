package actortest

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

var errScriptFailed = errors.New("the search ends, since the script has failed the test")

// search explores one script.
type search struct {
	scheme     consistency.Scheme
	script     func(*Network)
	testFailed func() bool // nil outside a test

	// given is the plan of a plain test. plan has only the nodes that the script adds, which is much faster.
	given, plan *scenario.Plan
	settings    []string
	fromStart   bool // the script does not call Deviate
	kinds       []kind
	// undisturbed is the transcript of the run in which nothing goes wrong, and messages are its arrivals.
	undisturbed string
	messages    []occurrence

	current schedule
	// inScript is set while the script runs, and stays so if the script itself fails the test.
	inScript bool
	log      []record // of the last run, whose memory the next one takes
	tried    Tried
}

// outcome is how a run ended. Its network is of use until the next run.
type outcome struct {
	net *Network
	// unmet is the expectation that ended the script, and breach the failure of the scheme.
	unmet, breach error
}

// chooser says what is to befall a message, if anything.
type chooser func(occurrence) (kind, bool)

func (s *search) explore(combinations int, settings []string) error {
	if s.scheme == nil || s.script == nil || combinations < 0 {
		return errors.New("a search needs a scheme, a script, and 0 or more combinations")
	}
	if err := s.prepare(settings); err != nil {
		return err
	}
	for _, message := range s.messages {
		for _, k := range s.kinds {
			s.tried.Singles++
			if err := s.try(schedule{deviations: []deviation{{message, k}}, peeks: true}, nil); err != nil {
				return err
			}
		}
	}
	if err := s.combine(combinations); err != nil {
		return err
	}
	return s.checkRepeats(schedule{peeks: true}, s.undisturbed)
}

// combine goes on after a failure that will not shrink to a few lines, since a later one often does.
func (s *search) combine(combinations int) error {
	const fewLines = 6
	var shortest *Failure
	for i := 0; i < combinations && (shortest == nil || len(shortest.Lines) > fewLines); i++ {
		s.tried.Combinations++
		err := s.try(s.draw(i))
		failure, failed := errors.AsType[*Failure](err)
		if err != nil && !failed {
			return err
		}
		if failed && (shortest == nil || len(failure.Lines) < len(shortest.Lines)) {
			shortest = failure
		}
	}
	if shortest == nil {
		return nil
	}
	return shortest
}

// prepare learns what it can from runs in which nothing goes wrong.
func (s *search) prepare(settings []string) (err error) {
	if s.given, err = planFor(s.scheme, settings); err != nil {
		return err
	}
	s.plan, s.settings, s.tried.Promise = s.given, settings, s.given.Protocol.Promise(s.given.Requirement())
	calm := schedule{peeks: true}
	scout := s.run(calm, nil)
	if scout.net.world == nil {
		return scout.breach
	}
	if s.inScript {
		return errScriptFailed
	}
	s.fromStart = scout.net.onDeviate != nil
	first := s.run(calm, func(message occurrence) (kind, bool) {
		if message.name != hello {
			s.messages = append(s.messages, message)
		}
		return kind{}, false
	})
	s.undisturbed, s.tried.Messages = first.net.Transcript(0), len(s.messages)
	s.kinds = kindsFor(s.plan.Workload.Retry, first.net.longestLifetime())
	if err := s.checkRepeats(calm, s.undisturbed); err != nil {
		return err
	}
	if first.unmet != nil {
		return fmt.Errorf("the script fails although nothing goes wrong: %w", s.tell(calm).unmet)
	}
	s.fitPlan(len(first.net.nodes), calm)
	if err := s.try(calm, nil); err != nil || len(s.messages) > 0 {
		return err
	}
	return errors.New("no message arrives that could go wrong; end the script with an Advance, so that those in flight do")
}

// fitPlan leaves out the nodes that the script never adds, unless the scheme notices.
func (s *search) fitPlan(nodes int, calm schedule) {
	fitted, err := planFor(s.scheme, append(slices.Clip(s.settings), fmt.Sprint("nodes=", nodes)))
	if err != nil {
		return
	}
	s.plan = fitted
	if s.run(calm, nil).net.Transcript(0) != s.undisturbed {
		s.plan = s.given
	}
}

// longestLifetime looks at the copies in the caches, and takes δ if there are none.
func (n *Network) longestLifetime() (longest time.Duration) {
	for _, node := range n.nodes {
		for _, c := range node.Cache() {
			longest = max(longest, c.Expires.Sub(c.Granted))
		}
	}
	return min(cmp.Or(longest, n.plan.Consistency.Delta), recovery).Round(time.Millisecond)
}

// draw returns how a combination starts, and its chooser. Every third is one of amnesia.
func (s *search) draw(combination int) (schedule, chooser) {
	rand := sim.NewRand(uint64(s.plan.Seed), "explore", combination)
	if combination%3 == 0 && len(s.messages) > 0 {
		return s.drawAmnesia(combination/3, &rand)
	}
	return schedule{peeks: true, queriesAfterCommits: rand.Chance(0.5)}, s.drawScattered(&rand)
}

// drawAmnesia makes one message late, and crashes its receiver after the next ones. The message then
// meets a node that has forgotten what it said meanwhile, which scattered deviations seldom bring about.
// Each round takes all messages and all ways to be late in turn. After the first, some crashes are left out.
func (s *search) drawAmnesia(turn int, rand *sim.Rand) (schedule, chooser) {
	const mostCrashes = 3
	ways := slices.DeleteFunc(slices.Clone(s.kinds), func(k kind) bool { return k.action != hold && k.action != duplicate })
	way := ways[turn%len(ways)]
	late := s.messages[turn/len(ways)%len(s.messages)]
	round := turn / len(ways) / len(s.messages)
	return schedule{peeks: true, queriesAfterCommits: round%2 == 1}, func(message occurrence) (kind, bool) {
		if message == late {
			return way, true
		}
		chosen := len(s.current.deviations)
		follows := chosen > 0 && chosen <= mostCrashes && message.at == late.at && message.name != hello
		return crashAndRestart, follows && (round == 0 || rand.Chance(0.5))
	}
}

// drawScattered lets two to four kinds befall any message, at some rate.
func (s *search) drawScattered(rand *sim.Rand) chooser {
	const most = 16 // deviations
	kinds := make([]kind, 2+rand.IntN(3))
	for i := range kinds {
		kinds[i] = s.kinds[rand.IntN(len(s.kinds))]
	}
	rate := min(0.5, rand.Between(2, 8)/float64(max(1, len(s.messages))))
	sparesHellos := rand.Chance(0.9)
	return func(message occurrence) (kind, bool) {
		if sparesHellos && message.name == hello || len(s.current.deviations) == most || !rand.Chance(rate) {
			return kind{}, false
		}
		return kinds[rand.IntN(len(kinds))], true
	}
}

func (s *search) try(start schedule, choose chooser) error {
	o := s.run(start, choose)
	if s.inScript {
		return errScriptFailed
	}
	if o.breach != nil {
		return s.investigate(s.current, o.net.lacks)
	}
	if o.unmet != nil {
		s.tried.CutShort++
	}
	return nil
}

// run plays the script and judges it. What the chooser adds to the schedule is then in s.current.
func (s *search) run(start schedule, choose chooser) outcome {
	return s.play(&Network{terse: true}, start, choose)
}

// tell is a run whose errors have their transcripts.
func (s *search) tell(fixed schedule) outcome { return s.play(&Network{}, fixed, nil) }

func (s *search) play(net *Network, start schedule, choose chooser) outcome {
	stage := &stage{}
	defer stage.cleanUp()
	net.t, net.plan, net.log = stage, s.plan, s.log[:0]
	net.onDeviate = func() {
		start.apply(net)
		if choose != nil {
			net.onArrival = s.consult(net, choose)
		}
	}
	s.current, s.inScript = start, true
	err := stage.attempt(func() {
		net.start()
		if s.fromStart {
			net.Deviate()
		}
		s.script(net)
	})
	s.inScript = s.testFailed != nil && s.testFailed()
	o := outcome{net: net, breach: err}
	if net.lacks == "" && net.world != nil {
		o.unmet, o.breach = err, stage.attempt(net.Judge)
	}
	s.log = net.log
	return o
}

// consult numbers the messages as they arrive, and makes a rule of each choice, just in time.
func (s *search) consult(net *Network, choose chooser) func(sim.NodeID, actors.Envelope) {
	counts, earlier := map[channel]int{}, slices.Clone(net.rules)
	return func(at sim.NodeID, e actors.Envelope) {
		c := channel{at, e.From, reflect.TypeOf(sim.Unwrap(e.Message))}
		counts[c]++
		message := occurrence{c, counts[c], sim.MessageName(e.Message)}
		if k, chosen := choose(message); chosen {
			d := deviation{message, k}
			s.current.deviations = append(s.current.deviations, d)
			rule := d.addTo(net)
			rule.seen = d.nth - 1
			// When the run is repeated, the rule is made at Deviate, and so precedes the script's later ones.
			others := slices.DeleteFunc(net.rules, func(r *Rule) bool { return r == rule })
			place := slices.IndexFunc(others, func(r *Rule) bool { return !slices.Contains(earlier, r) })
			if place < 0 {
				place = len(others)
			}
			net.rules, earlier = slices.Insert(others, place, rule), append(earlier, rule)
		}
	}
}

// checkRepeats fails unless a schedule gives this transcript every time. It takes several runs, since
// a walk over a small map often has the same order.
func (s *search) checkRepeats(fixed schedule, transcript string) error {
	const runs = 16
	for range runs {
		again := s.run(fixed, nil).net.Transcript(0)
		if again == transcript {
			continue
		}
		first, second := strings.Split(transcript+"nothing more", "\n"), strings.Split(again+"nothing more", "\n")
		i := 0
		for first[i] == second[i] {
			i++
		}
		return notDeterministic(fmt.Sprintf("one run had\n\t%s\nwhere another had\n\t%s\n", first[i], second[i]))
	}
	return nil
}

func notDeterministic(evidence string) error {
	return fmt.Errorf("the script or the scheme is not deterministic: %s"+
		"Look for a variable that outlives a run, a walk over a map, the wall clock, or a random source of its own", evidence)
}

// investigate shrinks a failure, and makes sure that a plain test will repeat it.
func (s *search) investigate(failing schedule, property string) error {
	fails := func(other schedule) bool { return s.run(other, nil).net.lacks == property }
	failing = shrink(failing, fails)
	settings, searched := s.settings, s.plan
	defer func() { s.plan = searched }()
	s.plan = s.given
	if !fails(failing) {
		s.plan, settings = searched, append(slices.Clip(settings), fmt.Sprint("nodes=", searched.Nodes))
	}
	o := s.tell(failing)
	if o.breach == nil || o.net.lacks != property {
		return notDeterministic(fmt.Sprintf("one run failed %q, and another with the same deviations did not.\n", property))
	}
	if err := s.checkRepeats(failing, o.net.Transcript(0)); err != nil {
		return err
	}
	return &Failure{Property: property, Lines: failing.lines(s.function()), Settings: settings, Story: o.breach.Error()}
}

// function returns the script's name, which begins with its package.
func (s *search) function() string {
	return runtime.FuncForPC(reflect.ValueOf(s.script).Pointer()).Name()
}
