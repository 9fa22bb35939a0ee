package coacs

import (
	"slices"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
)

// validator is the upkeep of DCIM: a copy serves until its item's next update is due.
type validator struct {
	*keeper
	scheme    *dcim
	forecasts map[sim.Item]*forecast
}

// forecast is what a caching node expects of an item.
type forecast struct {
	// The weighted means of the times between updates and between requests. 0 is no estimate yet.
	updateGap, requestGap time.Duration
	version               sim.Version
	changed, requested    sim.Time
	expires               sim.Time
	// wanted says that a request waits for the copy. No Validate is due for it before askAgain.
	wanted     bool
	askAgain   sim.Time
	unanswered int
}

func newValidator(k *keeper, scheme *dcim) *validator {
	v := &validator{keeper: k, scheme: scheme, forecasts: map[sim.Item]*forecast{}}
	k.Every(scheme.Poll, v.validate)
	return v
}

func (v *validator) receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case Validated:
		v.validated(m)
		v.release()
	case Refresh:
		for _, edition := range m.Fresh {
			v.refreshed(edition)
		}
		v.release()
	}
}

func (*validator) checked()       {}
func (*validator) serving(*Reply) {}

// listed takes the item's age for a first estimate of the time between its updates.
func (v *validator) listed(e Edition) {
	f := &forecast{updateGap: e.Granted.Sub(e.Changed), version: e.Version, changed: e.Changed, requested: v.Now()}
	v.forecasts[e.Item] = f
	v.extend(f, e.Granted)
}

func (v *validator) dropped(item sim.Item) { delete(v.forecasts, item) }

func (v *validator) ready(item sim.Item) bool { return v.Now() < v.forecasts[item].expires }

func (v *validator) requested(r Request) {
	f := v.forecasts[r.Item]
	f.requestGap, f.requested = v.blend(f.requestGap, v.Now().Sub(f.requested)), v.Now()
	if !v.ready(r.Item) {
		f.wanted = true
		v.validate()
	}
}

func (v *validator) blend(mean, latest time.Duration) time.Duration {
	if mean == 0 {
		return latest
	}
	return mean + time.Duration(v.scheme.Weight*float64(latest-mean))
}

// extend lets a copy that was current at some time serve until the next update is due. If that is
// overdue the mean was too short, and the copy serves for the latest interval's share of its age.
func (v *validator) extend(f *forecast, current sim.Time) {
	lifetime := f.changed.Add(f.updateGap).Sub(current)
	if lifetime <= 0 {
		lifetime = time.Duration(v.scheme.Weight * float64(current.Sub(f.changed)))
	}
	f.expires = current.Add(min(max(lifetime, v.scheme.Min), v.scheme.Max))
	f.wanted, f.askAgain, f.unanswered = false, 0, 0
}

// prefetches reports whether the item's next request is likely to come before its next update. One
// that is neither read nor changed for the longest lifetime is left alone.
func (v *validator) prefetches(f *forecast) bool {
	idle, age := v.Now().Sub(f.requested), v.Now().Sub(f.changed)
	return v.scheme.Prefetch && f.requestGap > 0 && idle <= v.scheme.Max && max(f.requestGap, idle) <= max(f.updateGap, age)
}

// due reports whether a copy is reason enough to send a Validate.
func (v *validator) due(item sim.Item) bool {
	f, now := v.forecasts[item], v.Now()
	awaited := f.wanted && now.Sub(f.requested) < v.Timeout
	return now >= f.askAgain && (awaited || v.prefetches(f) && f.expires <= now.Add(v.scheme.Poll))
}

// validate sends each source one batch, if any of its items is due.
func (v *validator) validate() {
	if len(v.forecasts) == 0 || !v.Online() {
		return
	}
	for source, items := range groups(v.held(), v.SourceOf) {
		if slices.ContainsFunc(items, v.due) {
			v.Send(source, v.batch(items))
		}
	}
}

// batch doubles the wait after each Validate that goes unanswered, to spare a busy channel.
func (v *validator) batch(items []sim.Item) (m Validate) {
	for _, item := range items {
		f, expired := v.forecasts[item], !v.ready(item)
		if v.due(item) {
			f.askAgain, f.unanswered = v.Now().Add(v.Retry<<min(f.unanswered+1, 4)), f.unanswered+1
		} else if expired || !v.scheme.Piggyback {
			continue
		}
		m.Copies = append(m.Copies, Doubt{Held{item, v.Cache.Version(item)}, expired, v.prefetches(f)})
	}
	return m
}

func (v *validator) validated(m Validated) {
	for _, h := range m.Valid {
		if c, cached := v.Cache.Peek(h.Item); cached && c.Version == h.Version && v.holds(h.Item) {
			c.Granted = m.At
			v.Cache.Renew(c)
			v.extend(v.forecasts[h.Item], m.At)
		}
	}
	for _, h := range m.Invalid {
		if v.holds(h.Item) && v.Cache.Version(h.Item) == h.Version {
			f := v.forecasts[h.Item]
			f.expires, f.askAgain = v.Now(), 0
		}
	}
}

// refreshed divides by the number of versions, because a validation may span several updates.
func (v *validator) refreshed(e Edition) {
	if !v.refresh(e) {
		return
	}
	f := v.forecasts[e.Item]
	if e.Changed > f.changed {
		f.updateGap = v.blend(f.updateGap, e.Changed.Sub(f.changed)/time.Duration(e.Version-f.version))
		f.changed = e.Changed
	}
	f.version = e.Version
	v.extend(f, e.Granted)
}

// attestor is the source of DCIM. It answers from the items alone.
type attestor struct{ *source }

func (a attestor) Receive(e actors.Envelope) {
	m, ok := e.Message.(Validate)
	if !ok {
		a.source.Receive(e)
		return
	}
	verdicts, data := Validated{At: a.Now()}, Refresh{}
	for _, d := range m.Copies {
		switch {
		case d.Version == a.Version(d.Item):
			verdicts.Valid = append(verdicts.Valid, d.Held)
		case d.Expired || d.Prefetch:
			data.Fresh = append(data.Fresh, a.edition(d.Item))
		default:
			verdicts.Invalid = append(verdicts.Invalid, d.Held)
		}
	}
	if len(data.Fresh) < len(m.Copies) {
		a.Send(e.From, verdicts)
	}
	if len(data.Fresh) > 0 {
		a.Send(e.From, data)
	}
}
