package farm

import (
	"strings"
	"time"
)

// A failure may be the run's or the machine's. So a failed run goes to another member, and what
// comes of it there tells which.

const (
	// maxStrikes is how many runs that others finish a member may fail before it is rested.
	maxStrikes = 2
	// maxCharges is how many of a member's failures may await another's attempt before it gets no new runs.
	maxCharges = 3

	firstRest   = time.Minute
	longestRest = 30 * time.Minute
)

// health is what a coordinator has seen of a member's runs.
type health struct {
	// charges has the reason for each open run that it failed.
	charges map[int]string
	// sound is set while its last run succeeded.
	sound   bool
	strikes int

	rest     int // beats that are left
	lastRest time.Duration
}

func (m *member) String() string {
	if m.remote {
		return "the worker at " + m.pid.Address
	}
	return "the sweep's own machine"
}

func (m *member) failed(run int) bool {
	_, charged := m.charges[run]
	return charged
}

func (m *member) awake() bool { return len(m.jobs) > 0 && m.rest == 0 }

func (c *coordinator) charge(m *member, run int, reason string) {
	if !c.Queue.Wants(run) { // no other attempt will come to lift the charge
		return
	}
	if m.charges == nil {
		m.charges = map[int]string{}
	}
	m.charges[run], _, _ = strings.Cut(reason, "\n")
	m.sound = false
	c.Log.Info().Msgf("an attempt at a run failed on %s: %s", m, m.charges[run])
}

// acquit drops the charges for a run that has failed for good: the fault was its own.
func (c *coordinator) acquit(run int) {
	for _, m := range c.members {
		delete(m.charges, run)
	}
}

// credit holds a finished run against the other members that failed it.
func (c *coordinator) credit(finisher *member, run int) {
	finisher.sound = true
	for _, m := range c.members {
		if m != finisher && m.failed(run) {
			c.strike(m, m.charges[run])
		}
		delete(m.charges, run)
	}
}

func (c *coordinator) strike(m *member, reason string) {
	m.strikes++
	switch {
	case m.strikes < maxStrikes:
		c.Log.Warn().Msgf("%s failed a run that another then finished: %s", m, reason)
	case m.rest == 0:
		m.lastRest = min(max(2*m.lastRest, firstRest), longestRest)
		m.rest = beats(m.lastRest)
		c.Log.Warn().Msgf("%s keeps failing runs that others finish, and rests for %v: %s", m, m.lastRest, reason)
	}
}

// choose returns the run for a member's idle job. A member that has no other beside it gets any.
func (c *coordinator) choose(m *member) (run int, ok bool) {
	if m.rest > 0 && c.anyOther(m, func(*member) bool { return true }) {
		return 0, false
	}
	run, ok = c.Queue.returned(func(run int) bool {
		return !c.anyOther(m, func(other *member) bool { return c.prefers(other, m, run) })
	})
	if ok || len(m.charges) >= maxCharges && c.anyOther(m, func(*member) bool { return true }) {
		return run, ok
	}
	return c.Queue.fresh()
}

// anyOther asks only the members that are awake.
func (c *coordinator) anyOther(m *member, is func(*member) bool) bool {
	for _, other := range c.members {
		if other != m && other.awake() && is(other) {
			return true
		}
	}
	return false
}

// prefers reports whether a run that came back had better go to other than to m. One that has failed
// goes to a member that has not failed it, and among those to a sound one.
func (c *coordinator) prefers(other, m *member, run int) bool {
	if c.Queue.failedAttempts[run].failures == 0 || other.failed(run) {
		return false
	}
	return m.failed(run) || other.sound && !m.sound
}
