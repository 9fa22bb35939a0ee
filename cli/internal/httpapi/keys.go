package httpapi

import (
	"errors"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/hopcache/hopcache/live"
)

func (h *handler) get(w http.ResponseWriter, r *http.Request, key string) *refusal {
	value, err := h.read(r, key)
	if value.Expired { // the copy may also say that the key does not exist
		w.Header().Set("Hopcache-Expired", "true")
	}
	if err != nil {
		return refusalFor(err) // RFC 9110, 13.2.1: conditions do not apply to an answer such as 404
	}
	conditions := h.tags.conditionsOf(r.Header)
	if conditions.match.given && !conditions.match.has(value.Version) {
		return conditions.failure()
	}
	header := w.Header()
	header["Cache-Control"] = askAgain
	own := []string{ // one allocation for all
		h.tags.of(value.Version), strconv.Itoa(int(value.Age / time.Second)), string(value.Origin), strconv.Itoa(len(value.Data)),
	}
	header["Etag"], header["Age"], header["Hopcache-Origin"] = own[0:1], own[1:2], own[2:3]
	if conditions.noneMatch.has(value.Version) {
		w.WriteHeader(http.StatusNotModified)
		return nil
	}
	header["Content-Type"] = typeOf(value.Data)
	header["Content-Length"] = own[3:]
	if r.Method == http.MethodGet {
		_, _ = io.WriteString(w, value.Data) // it fails only if the client has gone
	}
	return nil
}

func (h *handler) read(r *http.Request, key string) (live.Value, error) {
	if options := optionsOf(r.Header); options != (live.GetOptions{}) {
		return h.node.GetWith(r.Context(), key, options)
	}
	return h.node.Get(r.Context(), key)
}

// typeOf lets a browser show text. It runs neither type.
func typeOf(data string) []string {
	if utf8.ValidString(data) && strings.IndexByte(data, 0) < 0 {
		return plainText
	}
	return anyBytes
}

func (h *handler) put(w http.ResponseWriter, r *http.Request, key string) *refusal {
	conditions := h.tags.conditionsOf(r.Header)
	if conditions.noneMatch.malformed {
		return errNoneMatch()
	}
	data, refused := readBody(w, r)
	if refused != nil {
		return refused
	}
	written, err := h.node.Put(r.Context(), key, data, conditions.forOwner()...)
	if err != nil {
		return conditions.refusalFor(err)
	}
	w.Header().Set("Etag", h.tags.of(written.Version))
	if written.Created {
		w.WriteHeader(http.StatusCreated)
	} else {
		w.WriteHeader(http.StatusNoContent)
	}
	return nil
}

func readBody(w http.ResponseWriter, r *http.Request) ([]byte, *refusal) {
	switch {
	case r.ContentLength > live.MaxValue:
		return nil, tooLarge()
	case r.Header.Get("Content-Range") != "": // RFC 9110, 14.5
		return nil, refuse(http.StatusBadRequest, "a value is written whole, without Content-Range")
	case r.Header.Get("Content-Encoding") != "":
		return nil, refuse(http.StatusUnsupportedMediaType, "a value is written as it is, without Content-Encoding")
	}
	data, err := io.ReadAll(http.MaxBytesReader(w, r.Body, live.MaxValue))
	_, beyond := errors.AsType[*http.MaxBytesError](err)
	switch {
	case beyond:
		return nil, tooLarge()
	case err != nil:
		return nil, refuse(http.StatusBadRequest, "the value did not arrive whole, so nothing was written: %v", err)
	}
	return data, nil
}

// tooLarge closes the connection, since the server would else read the rest of the body before it answers.
func tooLarge() *refusal {
	return refuse(http.StatusRequestEntityTooLarge, "a value has at most %d bytes", live.MaxValue).with("Connection", "close")
}

func (h *handler) delete(w http.ResponseWriter, r *http.Request, key string) *refusal {
	conditions := h.tags.conditionsOf(r.Header)
	if conditions.noneMatch.malformed {
		return errNoneMatch()
	}
	_, err := h.node.Delete(r.Context(), key, conditions.forOwner()...)
	if err != nil {
		return conditions.refusalFor(err)
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}
