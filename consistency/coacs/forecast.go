package coacs

import (
	"time"

	"github.com/hopcache/hopcache/sim"
)

// forecast is what a caching node of DCIM expects of an item, and so how long its copy serves.
type forecast struct {
	scheme  *dcim
	version sim.Version
	// The weighted means of the times between updates and between requests. 0 is no estimate yet.
	updateGap, requestGap time.Duration
	// lastGap is the latest time between two updates, and regular says that the one before was about as long.
	lastGap            time.Duration
	regular            bool
	changed, requested sim.Time
	// confirmed is when the source last knew the copy to be current.
	confirmed, expires sim.Time
	// waiter is when the latest request was sent that had to wait for the copy.
	waiter sim.Time
	// No Validate is due for the copy before askAgain.
	askAgain   sim.Time
	unanswered int
}

// newForecast takes the item's age for a first estimate of the time between its updates.
// If the source knows of no change, the age counts from when the run began.
func newForecast(scheme *dcim, e Edition, began, now sim.Time) *forecast {
	if e.Changed == 0 {
		e.Changed = min(began, e.Granted)
	}
	f := &forecast{scheme: scheme, version: e.Version, updateGap: e.Granted.Sub(e.Changed), changed: e.Changed, requested: now}
	f.confirm(e.Granted, now)
	return f
}

func (f *forecast) blend(mean, latest time.Duration) time.Duration {
	if mean == 0 {
		return latest
	}
	return mean + time.Duration(f.scheme.Weight*float64(latest-mean))
}

func (f *forecast) noteRequest(now sim.Time) {
	f.requestGap = f.blend(f.requestGap, now.Sub(f.requested))
	f.requested = now
}

// noteVersion divides by the number of versions, because a validation may span several updates.
// Two intervals that agree within a tenth replace the mean, which would only creep up to a period.
func (f *forecast) noteVersion(e Edition) {
	gap := e.Changed.Sub(f.changed) / time.Duration(e.Version-f.version)
	f.version = e.Version
	if gap <= 0 { // the source has restarted, and does not know when the item changed
		return
	}
	f.regular = (gap - f.lastGap).Abs() <= gap/10
	if f.regular {
		f.updateGap = gap
	} else {
		f.updateGap = f.blend(f.updateGap, gap)
	}
	f.changed, f.lastGap = e.Changed, gap
}

// confirm takes in that the copy was current at some time.
func (f *forecast) confirm(at, now sim.Time) {
	f.askAgain, f.unanswered = 0, 0
	if at < f.confirmed { // this answer was overtaken
		return
	}
	f.confirmed, f.expires = at, f.expiry(at)
	if now < f.expires {
		f.waiter = 0
	}
}

// expiry is when the next update is due, within the bounds of a lifetime.
func (f *forecast) expiry(confirmed sim.Time) sim.Time {
	due := f.changed.Add(f.updateGap)
	lifetime := due.Sub(confirmed)
	switch {
	case lifetime <= 0:
		lifetime = f.overdueLifetime(confirmed)
	case due == f.expires: // the shortest lifetime would only stretch this one past the update
		return due
	}
	return confirmed.Add(min(max(lifetime, f.scheme.Min), f.scheme.Max))
}

// overdueLifetime is a share of the item's age, since the mean was too short. It ends sooner where
// the last interval would repeat. An item that has been regular is expected at any moment, so only
// its delay counts.
func (f *forecast) overdueLifetime(confirmed sim.Time) time.Duration {
	age := confirmed.Sub(f.changed)
	if f.regular {
		return time.Duration(f.scheme.Weight * float64(age-f.updateGap))
	}
	lifetime := time.Duration(f.scheme.Weight * float64(age))
	if age < f.lastGap {
		return min(lifetime, f.lastGap-age)
	}
	return lifetime
}

// idle reports whether nobody has read the copy for the longest lifetime.
func (f *forecast) idle(now sim.Time) bool { return now.Sub(f.requested) > f.scheme.Max }

// prefetches reports whether the item's next request is likely to come before its next update.
func (f *forecast) prefetches(now sim.Time) bool {
	if !f.scheme.Prefetch || f.requestGap == 0 || f.idle(now) {
		return false
	}
	return max(f.requestGap, now.Sub(f.requested)) <= max(f.updateGap, now.Sub(f.changed))
}
