// Package httpapi serves one live node over HTTP: its keys, its status and its metrics.
package httpapi

import (
	"context"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/hopcache/hopcache/live"
)

// Node is what the handler needs of a [live.Node].
type Node interface {
	Cluster() *live.Cluster
	Get(ctx context.Context, key string) (live.Value, error)
	GetWith(ctx context.Context, key string, options live.GetOptions) (live.Value, error)
	List(from, limit int) (keys []live.Listed, next int, err error)
	Put(ctx context.Context, key string, data []byte, conditions ...live.Condition) (live.Written, error)
	Delete(ctx context.Context, key string, conditions ...live.Condition) (live.Written, error)
	Status() live.Status
}

const keyPrefix = "/v1/"

// Values of headers. All responses share them, so that a hit allocates none of them.
var (
	noSniffing = []string{"nosniff"}
	// A browser that is led to a value runs nothing in it, and gives it an origin of its own.
	inert = []string{"sandbox"}
	// A cache may keep a value, but must ask before each use: only the node knows whether it still keeps the promise.
	askAgain  = []string{"private, no-cache"}
	keepNone  = []string{"no-store"}
	plainText = []string{"text/plain; charset=utf-8"}
	anyBytes  = []string{"application/octet-stream"}
)

// handler routes by hand, because a ServeMux would redirect a name that has // or .. in it to another key.
type handler struct {
	node     Node
	guard    *guard
	tags     tagger
	refusals refusals
}

func newHandler(node Node, access Access) *handler {
	return &handler{node: node, guard: newGuard(access), tags: newTagger(node.Cluster().ID)}
}

func (h *handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header["X-Content-Type-Options"] = noSniffing
	header["Content-Security-Policy"] = inert
	header["Cache-Control"] = keepNone
	refused := h.guard.admit(r)
	if refused == nil {
		refused = h.route(w, r)
	}
	if refused != nil {
		h.refusals.count(refused.status)
		refused.write(w)
	}
}

func (h *handler) route(w http.ResponseWriter, r *http.Request) *refusal {
	key, isKey := strings.CutPrefix(r.URL.Path, keyPrefix)
	switch {
	case isKey:
		return h.serveKey(w, r, key)
	case r.URL.Path != "/status" && r.URL.Path != "/metrics":
		return refuse(http.StatusNotFound, "the paths are /v1/OWNER/NAME, /status and /metrics")
	case !isRead(r):
		return wrongMethod("GET, HEAD")
	case r.URL.Path == "/status":
		h.serveStatus(w)
	default:
		h.serveMetrics(w)
	}
	return nil
}

func (h *handler) serveKey(w http.ResponseWriter, r *http.Request, key string) *refusal {
	if owner, name, slash := strings.Cut(key, "/"); slash && name == "" && isRead(r) {
		return h.list(w, r, owner)
	}
	if r.URL.RawQuery != "" || r.URL.ForceQuery { // or tile?x=1 and tile?x=2 would be one key
		return refuse(http.StatusBadRequest, "a key takes no query; write a ? in its name as %%3F")
	}
	switch r.Method {
	case http.MethodGet, http.MethodHead:
		return h.get(w, r, key)
	case http.MethodPut:
		return h.put(w, r, key)
	case http.MethodDelete:
		return h.delete(w, r, key)
	default:
		return wrongMethod("GET, HEAD, PUT, DELETE")
	}
}

func isRead(r *http.Request) bool { return r.Method == http.MethodGet || r.Method == http.MethodHead }

func (h *handler) serveStatus(w http.ResponseWriter) {
	w.Header().Set("Content-Type", "application/json")
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	_ = encoder.Encode(h.node.Status()) // it fails only if the client has gone
}
