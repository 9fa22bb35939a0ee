package radio

import (
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/portable"
)

// receiver is the antenna of one node under the SINR radio: the signals that reach it, and the one
// frame that it follows. A signal's end costs no event, as it is noticed when the next thing happens.
type receiver struct {
	signals []signal // those that end last come first
	lock    lock
	// What keeps the channel busy, apart from an EIFS: power, and an overheard exchange (NAV).
	sensedUntil, reservedUntil sim.Time
	// The reservation of an overheard RTS holds only if a frame begins by confirmBy.
	announcedUntil, confirmBy sim.Time
	rand                      sim.Rand
}

type signal struct {
	end   sim.Time
	power float64
}

// lock is the frame that a receiver follows.
type lock struct {
	held   bool
	from   sim.NodeID
	power  float64
	errors *errorModel
	// payload is when the header ends.
	payload, end sim.Time
	// hazard is that of the header, or of the payload, up to judged. The preamble has none.
	hazard       float64
	countedUntil sim.Time
}

// conditions is what all receivers have in common.
type conditions struct {
	noise        float64
	headerErrors *errorModel
}

// following reports whether the receiver is taken by a frame that goes on after now.
func (r *receiver) following(now sim.Time) bool { return r.lock.held && r.lock.end > now }

func (r *receiver) add(s signal) {
	r.signals = append(r.signals, s)
	for i := len(r.signals) - 1; i > 0 && r.signals[i-1].end < s.end; i-- {
		r.signals[i], r.signals[i-1] = r.signals[i-1], s
	}
}

func (r *receiver) total() (power float64) {
	for _, s := range r.signals {
		power += s.power
	}
	return power
}

// sinr returns that of one of the receiver's signals.
func (r *receiver) sinr(power float64, a *conditions) float64 {
	return power / (r.total() - power + a.noise)
}

// quietAt returns when the sum of the signals falls below a power, or 0 if it is below already.
func (r *receiver) quietAt(power float64) sim.Time {
	sum := 0.0
	for _, s := range r.signals {
		sum += s.power
		if sum >= power {
			return s.end
		}
	}
	return 0
}

// expire forgets the signals that have ended, once the locked frame has suffered from them.
func (r *receiver) expire(now sim.Time, a *conditions) {
	for last := len(r.signals) - 1; last >= 0 && r.signals[last].end <= now; last-- {
		if r.lock.held {
			r.addErrors(r.signals[last].end, a)
		}
		r.signals = r.signals[:last]
	}
}

// addErrors adds the hazard that the present signals put on the locked frame up to an instant. A frame
// whose header is ruined frees the receiver.
func (r *receiver) addErrors(until sim.Time, a *conditions) {
	l := &r.lock
	until = min(until, l.end)
	if until <= l.countedUntil {
		return
	}
	sinr := r.sinr(l.power, a)
	if l.countedUntil < l.payload {
		l.addHazard(min(until, l.payload), a.headerErrors, sinr)
		if until < l.payload {
			return
		}
		l.held = r.survives()
		l.hazard = 0
	}
	l.addHazard(until, l.errors, sinr)
}

func (l *lock) addHazard(until sim.Time, errors *errorModel, sinr float64) {
	l.hazard += errors.hazard(until.Sub(l.countedUntil), sinr)
	l.countedUntil = until
}

// survives draws whether the locked frame gets through its hazard.
func (r *receiver) survives() bool {
	return r.lock.hazard == 0 || r.rand.Float64() < portable.Exp(-r.lock.hazard)
}
