package httpapi

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/live"
)

func (h *handler) serveMetrics(w http.ResponseWriter) {
	w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
	status, page := h.node.Status(), &exposition{out: w}
	page.node(status)
	page.calls(status)
	page.network(status)
	page.peers(status.Peers)
	page.counters("http_refusals_total", "Responses with a status of 400 or above.", "code", h.refusals.snapshot())
}

// exposition writes the text format of Prometheus.
type exposition struct {
	out  io.Writer
	name string // of the family that it is writing
}

func (e *exposition) node(s live.Status) {
	e.family("info", "gauge", "What this node is.")
	e.sample(1, label("cluster", s.Cluster), label("name", s.Name), label("scheme", s.Scheme), label("promise", string(s.Promise)))
	e.gauge("healthy", "1 if the node runs and knows of no problem.", oneIf(s.State == "running" && s.Problem == ""))
	e.gauge("uptime_seconds", "Time since the node was started.", s.UptimeS)
	e.gauge("cache_used_bytes", "Bytes in the cache.", float64(s.Cache.Used))
	e.gauge("cache_size_bytes", "Bytes that the cache can hold.", float64(s.Cache.Size))
	e.counters("restarts_total", "Times that the scheme was started anew.", "cause", s.Restarts)
	e.counters("scheme_events_total", "The scheme's own counters.", "name", s.Counters)
}

func (e *exposition) calls(s live.Status) {
	e.counters("gets_total", "Reads, by where the answer came from or why none did.", "outcome", map[string]uint64{
		"local": s.Gets.Local, "peer": s.Gets.Peer, "source": s.Gets.Source,
		"expired": s.Gets.Expired, "timeout": s.Gets.Timeouts, "busy": s.Gets.Busy,
	})
	e.gauge("gets_waiting", "Reads that wait for an answer.", float64(s.Gets.Waiting))
	e.counters("writes_total", "Puts and deletes that were made at this node.", "outcome", map[string]uint64{
		"done": s.Writes.Done, "refused": s.Writes.Refused, "unknown": s.Writes.Unknown,
	})
	e.gauge("writes_waiting", "Writes that wait for their commit.", float64(s.Writes.Waiting))
	e.family("commits_total", "counter", "Commits of this node as an owner.")
	e.sample(float64(s.Writes.Commits))
}

func (e *exposition) network(s live.Status) {
	e.counters("datagrams_total", "Datagrams.", "direction", map[string]uint64{"sent": s.Sent.Datagrams, "received": s.Received.Datagrams})
	e.counters("datagram_bytes_total", "Their bytes.", "direction", map[string]uint64{"sent": s.Sent.Bytes, "received": s.Received.Bytes})
	e.counters("dropped_datagrams_total", "Datagrams that the node dropped.", "cause", s.Dropped)
	e.counters("messages_total", "The scheme's messages that the node sent or repeated.", "message", s.Messages)
}

func (e *exposition) peers(peers []live.Peer) {
	e.family("peer_silent_seconds", "gauge", "Time since a peer was last heard; absent if it never was.")
	for _, peer := range peers {
		if peer.Heard || peer.SilentS > 0 {
			e.sample(peer.SilentS, label("peer", peer.Name))
		}
	}
	e.family("peer_clock_offset_seconds", "gauge", "How far a peer's clock is ahead of this node's.")
	for _, peer := range peers {
		if peer.OffsetMS != nil {
			e.sample(*peer.OffsetMS/1000, label("peer", peer.Name))
		}
	}
}

func (e *exposition) family(name, kind, help string) {
	e.name = "hopcache_" + name
	fmt.Fprintf(e.out, "# HELP %s %s\n# TYPE %s %s\n", e.name, help, e.name, kind)
}

func (e *exposition) sample(value float64, labels ...string) {
	series := e.name
	if labels != nil {
		series += "{" + strings.Join(labels, ",") + "}"
	}
	fmt.Fprintln(e.out, series, strconv.FormatFloat(value, 'f', -1, 64))
}

func (e *exposition) gauge(name, help string, value float64) {
	e.family(name, "gauge", help)
	e.sample(value)
}

func (e *exposition) counters(name, help, by string, counts map[string]uint64) {
	e.family(name, "counter", help)
	for _, key := range slices.Sorted(maps.Keys(counts)) {
		e.sample(float64(counts[key]), label(by, key))
	}
}

var escaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

func label(name, value string) string {
	return name + `="` + escaper.Replace(strings.ToValidUTF8(value, "?")) + `"`
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
