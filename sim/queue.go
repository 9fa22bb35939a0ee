package sim

import "time"

// queue holds the pending events in two parts, and the next one is the earlier of their firsts.
//
// A busy radio's events are nearly all due within milliseconds, and each new one is among the very
// next. A short sorted list takes those in a step or two, where a heap would move them through all
// its levels twice. The heap has the timers, and whatever the list has no room for.
type queue struct {
	soon  []entry // the latest first
	later heap
}

const (
	soonWithin = Time(25 * time.Millisecond)
	soonLength = 48
	inSoon     = -1 // the slot of an event in that list
)

type entry struct {
	at    Time
	order uint64 // origin, then the origin's counter
	event *Event
}

func (a *entry) before(b *entry) bool {
	return a.at < b.at || a.at == b.at && a.order < b.order
}

// add takes an event that is not pending.
func (q *queue) add(e entry, now Time) {
	i := len(q.soon)
	if e.at-now > soonWithin || i == soonLength {
		q.later.push(e)
		return
	}
	soon := append(q.soon, e) //nolint:gocritic // stored below
	for ; i > 0 && soon[i-1].before(&e); i-- {
		soon[i] = soon[i-1]
	}
	soon[i], e.event.slot, q.soon = e, inSoon, soon
}

// remove takes an event that is pending.
func (q *queue) remove(e *Event) {
	if e.slot != inSoon {
		q.later.remove(e.slot - 1)
	} else {
		last := len(q.soon) - 1
		for i, carried := last, q.soon[last]; carried.event != e; {
			i--
			q.soon[i], carried = carried, q.soon[i]
		}
		q.soon = q.soon[:last]
	}
	e.slot = 0
}

// first returns the next entry, or nil.
func (q *queue) first() *entry {
	last := len(q.soon) - 1
	switch {
	case last >= 0 && (len(q.later) == 0 || q.soon[last].before(&q.later[0])):
		return &q.soon[last]
	case len(q.later) > 0:
		return &q.later[0]
	}
	return nil
}
