package scenario

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/sim"
)

// sizeKeys are the three ways to give the size of a cache.
var sizeKeys = []string{"cache.size", "cache.items", "cache.percent"}

// Amount is a number from 0 up. The zero value is auto, which leaves the matter to another key.
type Amount struct {
	value float64
	isSet bool
}

// UnmarshalText reads a number, or auto.
func (a *Amount) UnmarshalText(text []byte) error {
	const most = 1e9
	if strings.EqualFold(string(text), auto) {
		*a = Amount{}
		return nil
	}
	value, err := strconv.ParseFloat(string(text), 64)
	if err != nil || !(0 <= value && value <= most) {
		return fmt.Errorf("expected auto, or a number from 0 to %.0f without a unit, not %s", most, textfile.Quote(string(text)))
	}
	*a = Amount{math.Abs(value), true} // -0 is 0
	return nil
}

func (a Amount) String() string {
	if !a.isSet {
		return auto
	}
	return strconv.FormatFloat(a.value, 'f', -1, 64)
}

// chooseCacheSize sets cache.size from cache.items or cache.percent.
func (p *Plan) chooseCacheSize() error {
	c := &p.Cache
	items := c.Items.value
	switch {
	case !c.Items.isSet && !c.Percent.isSet:
		return nil
	case c.Items.isSet && c.Percent.isSet:
		return errors.New("cache.items and cache.percent are both set; set one of them to auto")
	case items != math.Floor(items):
		return fmt.Errorf("cache.items must be a whole number, not %v", c.Items)
	case c.Percent.value > 100:
		return fmt.Errorf("cache.percent must be at most 100, not %v", c.Percent)
	case c.Percent.isSet:
		items = c.Percent.value * float64(p.Workload.Items) / 100
	}
	bytes := int(math.Round(items * p.meanItemSize()))
	_, changed := p.scenario.before["cache.size"]
	if changed && c.Size != bytes {
		p.warn("cache.size has no effect, as cache.items or cache.percent replaces it")
	}
	c.Size = bytes
	return nil
}

// meanItemSize takes a size that is drawn at its expected value, so it is the same for every seed.
func (p *Plan) meanItemSize() float64 {
	drawn := (p.Workload.ItemSize.Min + p.Workload.ItemSize.Max) / 2
	if p.Replay == nil {
		return drawn
	}
	sum := 0.0
	for _, size := range p.Replay.Sizes {
		if size == 0 {
			sum += drawn
		}
		sum += float64(size)
	}
	return sum / float64(len(p.Replay.Sizes))
}

// hasOwnSize reports whether the group gives the size of its caches, in any way.
func (g *groupText) hasOwnSize() bool { return slices.ContainsFunc(sizeKeys, g.has) }

// chooseCacheSize lets any size of the group's own go before all of the scenario's.
func (g *group) chooseCacheSize() error {
	c := &g.plan.Cache
	if g.hasOwnSize() && !g.has("cache.items") {
		c.Items = Amount{}
	}
	if g.hasOwnSize() && !g.has("cache.percent") {
		c.Percent = Amount{}
	}
	return g.plan.chooseCacheSize()
}

// whyCacheIgnores returns "" for a key of the cache that may bear on the group's nodes.
func (g *group) whyCacheIgnores(name string) string {
	c := &g.plan.Cache
	switch {
	case g.plan.Backhaul.Proxy && g.plan.Backhaul.Group != "" && !g.isWired() && c.Size > 0:
		return "backhaul.proxy leaves its nodes no cache"
	case slices.Contains(sizeKeys, name) && g.hasOwnSize() && !g.has(name):
		return "the group gives the size of its caches in another way"
	case name == "cache.size" && g.has(name) && (c.Items.isSet || c.Percent.isSet):
		return "cache.items or cache.percent replaces it"
	}
	return ""
}

// CacheSize returns the bytes that the node can cache.
func (n Node) CacheSize() int {
	if n.Part != Caching || n.Client {
		return 0
	}
	return n.Settings.Cache.Size
}

// CommonItemSize returns the size in bytes that all items have, or 0 if they differ.
func (p *Plan) CommonItemSize() int {
	drawn := p.Workload.ItemSize
	if p.Replay == nil && drawn.Min == drawn.Max {
		return int(drawn.Min)
	}
	if p.Replay == nil || drawn.Min != drawn.Max && slices.Contains(p.Replay.Sizes, 0) {
		return 0
	}
	for item := range sim.Item(p.Workload.Items) {
		if p.ItemSize(item) != p.ItemSize(0) {
			return 0
		}
	}
	return p.ItemSize(0)
}
