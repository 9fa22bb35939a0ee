package httpapi

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"strconv"
	"sync"

	"github.com/hopcache/hopcache/live"
)

// refusal is a response with a status of 400 or above, whose body is one line that says why.
type refusal struct {
	status int
	reason string
	header http.Header
}

func refuse(status int, format string, args ...any) *refusal {
	return &refusal{status: status, reason: fmt.Sprintf(format, args...), header: http.Header{}}
}

func (r *refusal) with(name, value string) *refusal {
	r.header.Add(name, value)
	return r
}

func (r *refusal) write(w http.ResponseWriter) {
	maps.Copy(w.Header(), r.header)
	w.Header()["Content-Type"] = plainText
	w.WriteHeader(r.status)
	fmt.Fprintln(w, r.reason)
}

func wrongMethod(allowed string) *refusal {
	return refuse(http.StatusMethodNotAllowed, "the methods here are %s", allowed).with("Allow", allowed)
}

func tooMany(format string, args ...any) *refusal {
	return refuse(http.StatusTooManyRequests, format, args...).with("Retry-After", "1")
}

// refusalFor looks for a timeout before the errors that one may wrap as its likely cause.
func refusalFor(err error) *refusal {
	status := http.StatusServiceUnavailable
	switch {
	case errors.Is(err, live.ErrUnknown):
		return refuse(http.StatusGatewayTimeout, "%v", err).with("Hopcache-Outcome", "unknown")
	case errors.Is(err, live.ErrTimeout), errors.Is(err, live.ErrNotCached):
		status = http.StatusGatewayTimeout
	case errors.Is(err, live.ErrNotFound), errors.Is(err, live.ErrNoNode):
		status = http.StatusNotFound
	case errors.Is(err, live.ErrKey):
		status = http.StatusBadRequest
	case errors.Is(err, live.ErrTooLarge):
		status = http.StatusRequestEntityTooLarge
	case errors.Is(err, live.ErrBusy):
		return tooMany("%v", err)
	case errors.Is(err, live.ErrDisk):
		status = http.StatusInsufficientStorage
	}
	return refuse(status, "%v", err)
}

// refusals counts them by status.
type refusals struct {
	mu     sync.Mutex
	counts map[string]uint64
}

func (r *refusals) count(status int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.counts == nil {
		r.counts = map[string]uint64{}
	}
	r.counts[strconv.Itoa(status)]++
}

func (r *refusals) snapshot() map[string]uint64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	return maps.Clone(r.counts)
}
