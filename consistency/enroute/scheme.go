// Package enroute has the schemes in which the nodes that forward an item remember it, and answer
// or divert later requests on their way to the source.
//
// CacheData, CachePath and HybridCache are Yin and Cao's, as Ruban, Selvam and Dinesh describe them
// in "Using Propagation Techniques to Enhance Cache Consistency in Wireless Ad-hoc Networks". R-SIP
// is from Sheeba and Yogesh, "A Novel R-SIP Cache Consistency Mechanism for Mobile Wireless
// Networks" (2014). docs/enroute.md has the decisions where the papers are unclear.
package enroute

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
)

// NewCacheData returns the scheme "cachedata".
func NewCacheData() consistency.Scheme { return consistency.Defaults[cacheData]() }

type cacheData struct {
	Lifetime time.Duration `key:"lifetime" default:"18s" help:"Lifetime of a copy"`
	Overhear bool          `key:"overhear" help:"Whether nodes treat the replies that they overhear as those that they forward"`
}

func (*cacheData) Name() string { return "cachedata" }
func (*cacheData) Summary() string {
	return "Forwarding nodes keep the data, and answer later requests"
}

func (s *cacheData) Promise(r consistency.Requirement) consistency.Promise {
	return r.PromiseOfLifetime(s.Lifetime)
}

func (s *cacheData) Source(base *consistency.Source) actors.Behavior { return source{base, s.Lifetime} }

func (s *cacheData) Node(base *consistency.Node) actors.Behavior {
	return newKeeper(base, s.Lifetime, s.Overhear, func(n *keeper, p passing) {
		if p.Bytes <= n.room() || n.popular(p.Item) {
			n.keep(p.Copy, consistency.Forwarded)
		}
	})
}

// NewCachePath returns the scheme "cachepath".
func NewCachePath() consistency.Scheme { return consistency.Defaults[cachePath]() }

type cachePath struct {
	Lifetime  time.Duration `key:"lifetime" default:"18s" help:"Lifetime of a copy"`
	MinSaving int           `key:"min_saving" default:"1" min:"1" help:"The path to a copy is kept only if the copy is at least this many hops nearer than the source"`
	Overhear  bool          `key:"overhear" help:"Whether nodes treat the replies that they overhear as those that they forward"`
}

func (*cachePath) Name() string { return "cachepath" }

func (*cachePath) Summary() string {
	return "Forwarding nodes keep the way to a nearer copy, and divert later requests to it"
}

func (s *cachePath) Promise(r consistency.Requirement) consistency.Promise {
	return r.PromiseOfLifetime(s.Lifetime)
}

func (s *cachePath) Source(base *consistency.Source) actors.Behavior { return source{base, s.Lifetime} }

func (s *cachePath) Node(base *consistency.Node) actors.Behavior {
	return newKeeper(base, s.Lifetime, s.Overhear, func(n *keeper, p passing) { n.keepPath(p, s.MinSaving) })
}

// NewHybridCache returns the scheme "hybridcache".
func NewHybridCache() consistency.Scheme { return consistency.Defaults[hybridCache]() }

type hybridCache struct {
	Lifetime    time.Duration `key:"lifetime" default:"18s" help:"Lifetime of a copy"`
	SmallSize   int           `key:"small_size" default:"1KB" unit:"B" help:"Forwarding nodes keep the data of an item up to this size"`
	MinLifetime time.Duration `key:"min_lifetime" default:"5s" help:"The path to a larger copy is kept only if that has at least this much lifetime left"`
	MinSaving   int           `key:"min_saving" default:"1" min:"1" help:"The path to a copy is kept only if the copy is at least this many hops nearer than the source"`
	Overhear    bool          `key:"overhear" help:"Whether nodes treat the replies that they overhear as those that they forward"`
}

func (*hybridCache) Name() string { return "hybridcache" }

func (*hybridCache) Summary() string {
	return "Forwarding nodes keep small items, and the way to large ones that will last"
}

func (s *hybridCache) Promise(r consistency.Requirement) consistency.Promise {
	return r.PromiseOfLifetime(s.Lifetime)
}

func (s *hybridCache) Source(base *consistency.Source) actors.Behavior {
	return source{base, s.Lifetime}
}

func (s *hybridCache) Node(base *consistency.Node) actors.Behavior {
	return newKeeper(base, s.Lifetime, s.Overhear, func(n *keeper, p passing) {
		switch {
		case p.Bytes <= s.SmallSize:
			n.keep(p.Copy, consistency.Forwarded)
		case p.Expires.Sub(n.Now()) >= s.MinLifetime:
			n.keepPath(p, s.MinSaving)
		}
	})
}

// source gives every copy the same lifetime, and keeps no state.
type source struct {
	*consistency.Source
	lifetime time.Duration
}

func (s source) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Update:
		s.Commit(m.Item)
	case Request:
		respond(s.Context, e, Reply{Copy: s.Copy(m.Item, s.lifetime), Asker: m.Asker, AsOf: s.Now(), From: consistency.FromSource})
	case actors.Unreachable:
		s.Send(m.To, m.Message)
	}
}
