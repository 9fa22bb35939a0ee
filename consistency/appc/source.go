package appc

import (
	"math"
	"slices"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
)

// source is Algorithm 1.
type source struct {
	*consistency.Source
	params   *scheme
	backbone *cluster.Source
	grants   *consistency.Grants
	terms    lapse.Map[itemAtHead, terms]
	// wanting lists the heads that get an item's next version when its update commits.
	wanting map[sim.Item][]sim.NodeID
	// heads has the heads that were heard from within the longest TTL, if all are to be notified.
	heads lapse.Map[sim.NodeID, struct{}]
}

type itemAtHead int64

func keyOf(item sim.Item, head sim.NodeID) itemAtHead { return itemAtHead(item)<<32 | itemAtHead(head) }

// terms is the state of the adaptive TTL, for one item at one head.
type terms struct {
	ttl     time.Duration
	version sim.Version // at the last renewal
	last    lastGrant

	queryInterval time.Duration // as the head last reported it
}

type lastGrant struct {
	version  sim.Version
	lifetime time.Duration
	expires  sim.Time
}

func newSource(params *scheme, s *consistency.Source) *source {
	return &source{
		Source: s, params: params, backbone: cluster.StartSource(s.Context, &params.Cluster),
		grants: consistency.NewGrants(s.Context), wanting: map[sim.Item][]sim.NodeID{},
	}
}

func (s *source) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Update:
		s.update(m.Item)
	case Ack:
		s.heardFrom(e.From, !m.Resigned)
		s.acknowledged(e.From, m)
	case Pull:
		s.heardFrom(e.From, true)
		s.Send(e.From, Grant{s.renew(m.Item, e.From, m.QueryInterval).For(m.Has), m.Asker})
	case Register:
		s.heardFrom(e.From, true)
		s.register(e.From, m)
	case Renew:
		s.heardFrom(e.From, true)
		s.Send(e.From, Renewal{s.renew(m.Item, e.From, m.QueryInterval).For(m.Has)})
	default:
		s.backbone.Receive(e)
	}
}

func (s *source) Tables() []actors.Table { return []actors.Table{s.grants.Table("grants")} }

func (s *source) updating(item sim.Item) bool {
	_, recalling := s.grants.Recalling(item)
	return recalling
}

// update invalidates the present version. An update that comes meanwhile commits with this one.
func (s *source) update(item sim.Item) {
	switch {
	case s.Level == consistency.Weak:
		s.Commit(item)
	case !s.updating(item):
		s.grants.Recall(s.recallOf(item))
	}
}

func (s *source) recallOf(item sim.Item) consistency.Recall {
	version, started, flooded := s.Version(item), s.Now(), s.params.Notify == "all"
	if flooded {
		s.Flood(Invalidate{Item: item, Version: version, Flooded: true}, math.MaxInt)
		s.awaitAllHeads(item)
	}
	recall := consistency.Recall{
		Item: item, Version: version, Retry: s.Retry, GiveUp: started.Add(s.params.UpdateDelay),
		Notify: func(head sim.NodeID) {
			if !flooded || s.Now() > started {
				s.Send(head, Invalidate{Item: item, Version: version})
			}
		},
		Done: func() { s.commit(item) },
	}
	if s.Level == consistency.Strong {
		recall.Forgotten, recall.GiveUp = s.params.TTLMax, sim.Never
	}
	return recall
}

func (s *source) heardFrom(sender sim.NodeID, isHead bool) {
	if isHead && s.params.Notify == "all" {
		s.heads.Put(sender, struct{}{}, s.Now(), s.Now().Add(s.params.TTLMax))
	} else {
		s.heads.Delete(sender)
	}
}

// awaitAllHeads makes the coming recall wait for the heads without a copy too, as Algorithm 1 does.
// They cannot serve a stale answer, so at no level are they waited for beyond t_m.
func (s *source) awaitAllHeads(item sim.Item) {
	for _, head := range s.heads.Keys(s.Now()) {
		s.grants.Add(item, consistency.Grant{Holder: head, Version: s.Version(item), Expires: s.Now().Add(s.params.UpdateDelay)})
	}
}

// acknowledged takes in the heads that this one lent to before it releases this one, so that the
// update cannot commit in between.
func (s *source) acknowledged(head sim.NodeID, m Ack) {
	if m.Version == s.Version(m.Item) {
		for _, grant := range m.Lent {
			s.grants.Add(m.Item, grant)
		}
	}
	if m.Wanted && s.updating(m.Item) {
		s.want(m.Item, head)
	} else if m.Wanted && !s.granted(m.Item, head) { // the source had stopped waiting for it
		s.push(m.Item, head)
	}
	s.grants.Release(m.Item, head, m.Version)
}

// register extends no lifetime. A version that has ended meanwhile is invalidated at once.
func (s *source) register(head sim.NodeID, m Register) {
	for _, h := range m.Holdings {
		if h.Version < s.Version(h.Item) {
			s.Send(head, Invalidate{Item: h.Item, Version: h.Version})
		} else {
			s.grants.Add(h.Item, consistency.Grant{Holder: head, Version: h.Version, Expires: h.Expires})
		}
	}
}

// granted reports whether a head has been sent the present version.
func (s *source) granted(item sim.Item, head sim.NodeID) bool {
	return slices.ContainsFunc(s.grants.Of(item), func(g consistency.Grant) bool {
		return g.Holder == head && g.Version == s.Version(item)
	})
}

func (s *source) want(item sim.Item, head sim.NodeID) {
	if !slices.Contains(s.wanting[item], head) {
		s.wanting[item] = append(s.wanting[item], head)
	}
}

func (s *source) commit(item sim.Item) {
	s.Commit(item)
	for _, head := range s.wanting[item] {
		s.push(item, head)
	}
	delete(s.wanting, item)
}

func (s *source) push(item sim.Item, head sim.NodeID) {
	t, _ := s.termsOf(item, head)
	s.Send(head, Push{s.grant(item, head, t)})
}

// renew adapts the TTL if the head's last grant is running out or has just run out. While an
// update waits, the copy serves only the query that asked for it.
func (s *source) renew(item sim.Item, head sim.NodeID, queryInterval time.Duration) consistency.Copy {
	if s.updating(item) {
		s.want(item, head)
		return s.Copy(item, 0)
	}
	t, known := s.termsOf(item, head)
	t.queryInterval = queryInterval
	if version := s.Version(item); known && t.last.expires.Sub(s.Now()) < s.params.threshold(t.ttl) {
		t.ttl, t.version = s.params.adapt(t.ttl, int(version-t.version), queryInterval), version
	}
	return s.grant(item, head, t)
}

func (s *source) termsOf(item sim.Item, head sim.NodeID) (t terms, known bool) {
	if t, known = s.terms.Live(keyOf(item, head), s.Now()); !known {
		version := s.Version(item)
		t = terms{ttl: s.params.TTLMin, version: version, last: lastGrant{version: version}}
	}
	return t, known
}

func (s *source) grant(item sim.Item, head sim.NodeID, t terms) consistency.Copy {
	lifetime := s.lifetimeFor(item, head, t)
	c := s.Copy(item, lifetime)
	t.last = lastGrant{c.Version, lifetime, c.Expires}
	s.terms.Put(keyOf(item, head), t, s.Now(), c.Expires.Add(s.params.TTLMax))
	s.grants.Record(head, c)
	return c
}
