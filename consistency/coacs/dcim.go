package coacs

import (
	"slices"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
)

// validator is the upkeep of DCIM: a copy serves until its item's next update is due.
type validator struct {
	*keeper
	scheme    *dcim
	forecasts map[sim.Item]*forecast
	// prefetch goes off at the next expiry of a copy that is to be prefetched.
	prefetch *actors.Timer
}

func newValidator(k *keeper, scheme *dcim) *validator {
	v := &validator{keeper: k, scheme: scheme, forecasts: map[sim.Item]*forecast{}}
	v.prefetch = k.NewTimer(v.poll)
	k.Every(scheme.Poll, v.poll)
	return v
}

func (v *validator) receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case Validated:
		v.validated(m)
	case Refresh:
		for _, edition := range m.Fresh {
			v.refreshed(edition)
		}
	default:
		return
	}
	v.release()
	v.validate(v.awaited) // for requests that the answer came too early for
}

// woken has nothing to do, as the copies expire by themselves.
func (*validator) woken() {}

func (*validator) checked()       {}
func (*validator) serving(*Reply) {}

func (v *validator) listed(e Edition) {
	v.forecasts[e.Item] = newForecast(v.scheme, e, v.Began(), v.Now())
}

func (v *validator) dropped(item sim.Item) { delete(v.forecasts, item) }

// ready lets even an expired copy serve a request from before the source confirmed it. Otherwise
// none would serve if its lifetime were shorter than the way from the source.
func (v *validator) ready(r Request) (sim.Time, bool) {
	f := v.forecasts[r.Item]
	if v.Now() < f.expires {
		return v.Now(), true
	}
	return f.confirmed, r.Sent <= f.confirmed
}

func (v *validator) requested(r Request) {
	f := v.forecasts[r.Item]
	f.noteRequest(v.Now())
	if _, ready := v.ready(r); !ready {
		f.waiter = max(f.waiter, r.Sent)
		v.validate(v.due)
	}
}

// awaited reports whether a request waits for a copy.
func (v *validator) awaited(f *forecast) bool {
	return f.waiter > f.confirmed && v.Now().Sub(f.waiter) < v.Timeout
}

// due reports whether a copy is reason enough to send a Validate. A prefetch waits for the expiry,
// because the update that it is to fetch is not expected any sooner.
func (v *validator) due(f *forecast) bool {
	return v.awaited(f) || f.prefetches(v.Now()) && f.expires <= v.Now()
}

// poll validates what is due, and sets the timer for a prefetch that cannot wait for the next poll.
func (v *validator) poll() {
	v.validate(v.due)
	now, next := v.Now(), sim.Never
	for _, f := range v.forecasts { // in any order, since only the least counts
		if f.expires > now && f.prefetches(now) {
			next = min(next, f.expires)
		}
	}
	if next.Sub(now) <= 2*v.scheme.Poll { // polls are not evenly spaced
		v.prefetch.Reset(next.Sub(now))
	}
}

// validate sends each source one batch, if any of its items gives a reason.
func (v *validator) validate(reason func(*forecast) bool) {
	if len(v.forecasts) == 0 || !v.Online() {
		return
	}
	urgent := func(item sim.Item) bool {
		f := v.forecasts[item]
		return v.Now() >= f.askAgain && reason(f)
	}
	for source, items := range groups(v.held(), v.SourceOf) {
		if slices.ContainsFunc(items, urgent) {
			v.Send(source, v.batch(items))
		}
	}
}

// batch takes in the expired copies that are still read. It doubles the wait after each Validate
// that goes unanswered, to spare a busy channel.
func (v *validator) batch(items []sim.Item) (m Validate) {
	now := v.Now()
	for _, item := range items {
		f := v.forecasts[item]
		expired := f.expires <= now
		inUse := v.awaited(f) || !f.idle(now)
		switch {
		case expired && inUse && now >= f.askAgain:
			f.unanswered++
			f.askAgain = now.Add(v.Retry << min(f.unanswered, 4))
		case expired || !v.scheme.Piggyback:
			continue
		}
		m.Copies = append(m.Copies, Doubt{Held{item, v.Cache.Version(item)}, expired, f.prefetches(now)})
	}
	return m
}

func (v *validator) validated(m Validated) {
	for _, h := range m.Valid {
		if c, cached := v.Cache.Peek(h.Item); cached && c.Version == h.Version && v.holds(h.Item) {
			c.Granted = m.At
			v.Cache.Renew(c)
			v.forecasts[h.Item].confirm(m.At, v.Now())
		}
	}
	for _, h := range m.Invalid {
		if v.holds(h.Item) && v.Cache.Version(h.Item) == h.Version {
			f := v.forecasts[h.Item]
			f.expires, f.askAgain = min(f.expires, v.Now()), 0
		}
	}
}

func (v *validator) refreshed(e Edition) {
	if v.refresh(e) {
		f := v.forecasts[e.Item]
		f.noteVersion(e)
		f.confirm(e.Granted, v.Now())
	}
}

// dcimSource is the source of DCIM. It answers from the items alone.
type dcimSource struct{ *source }

func (s dcimSource) Receive(e actors.Envelope) {
	m, ok := e.Message.(Validate)
	if !ok {
		s.source.Receive(e)
		return
	}
	verdicts, data := Validated{At: s.Now()}, Refresh{}
	for _, d := range m.Copies {
		switch {
		case d.Version == s.Version(d.Item):
			verdicts.Valid = append(verdicts.Valid, d.Held)
		case d.Expired || d.Prefetch:
			data.Fresh = append(data.Fresh, s.edition(d.Item))
		default:
			verdicts.Invalid = append(verdicts.Invalid, d.Held)
		}
	}
	if len(data.Fresh) < len(m.Copies) {
		s.Send(e.From, verdicts)
	}
	if len(data.Fresh) > 0 {
		s.Send(e.From, data)
	}
}
