package httpapi

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
)

// longestPage is the most keys that a client can ask for at once, and the default.
const longestPage = 1000

type page struct {
	Keys []listedKey `json:"keys"`
	// Next is the path of the next page, or null after the last.
	Next *string `json:"next"`
}

type listedKey struct {
	// Name has U+FFFD for bytes that are not UTF-8. Path is always exact.
	Name string `json:"name"`
	Path string `json:"path"`
	ETag string `json:"etag"`
	Size int    `json:"size"`
}

func (h *handler) list(w http.ResponseWriter, r *http.Request, owner string) *refusal {
	member, err := h.node.Cluster().Find(owner)
	switch {
	case err != nil:
		return refusalFor(err)
	case !member.Owner:
		return refuse(http.StatusNotFound, "node %d owns no keys", member.ID)
	case member.ID != h.node.Status().Node:
		return refuse(http.StatusBadRequest, "only an owner lists its keys; ask node %d", member.ID)
	}
	from, limit, refused := pageAskedFor(r.URL.RawQuery)
	if refused != nil {
		return refused
	}
	keys, next, err := h.node.List(from, limit)
	if err != nil {
		return refusalFor(err)
	}
	base, p := fmt.Sprintf("%s%d/", keyPrefix, member.ID), page{Keys: []listedKey{}}
	for _, key := range keys {
		p.Keys = append(p.Keys, listedKey{key.Name, base + url.PathEscape(key.Name), h.tags.of(key.Version), key.Size})
	}
	if next != 0 {
		p.Next = new(fmt.Sprintf("%s?from=%d&limit=%d", base, next, limit))
		w.Header().Set("Link", "<"+*p.Next+`>; rel="next"`)
	}
	w.Header().Set("Content-Type", "application/json")
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(p) // it fails only if the client has gone
	return nil
}

func pageAskedFor(rawQuery string) (from, limit int, refused *refusal) {
	refused = refuse(http.StatusBadRequest, "a list takes limit, from 1 to %d, and from, as the last page's next gives it", longestPage)
	query, err := url.ParseQuery(rawQuery)
	if err != nil {
		return 0, 0, refused
	}
	limit = longestPage
	for name, values := range query {
		number, err := strconv.Atoi(values[0])
		switch {
		case err != nil || len(values) > 1:
			return 0, 0, refused
		case name == "from":
			from = number
		case name == "limit" && number >= 1 && number <= longestPage:
			limit = number
		default:
			return 0, 0, refused
		}
	}
	return from, limit, nil
}
