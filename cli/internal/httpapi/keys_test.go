package httpapi

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/live"
)

func TestAKeyIsWrittenReadAndDeleted(t *testing.T) {
	owner, other := pair(t)
	home, away := serve(t, owner, open()), serve(t, other, open())
	home.want(404, "GET /v1/0/a", "")
	created := away.want(201, "PUT /v1/0/a", "one")
	changed := away.want(204, "PUT /v1/n0/a", "two")
	tag := changed.header.Get("ETag")
	if tag == created.header.Get("ETag") {
		t.Errorf("two versions have the ETag %s", tag)
	}
	got := away.want(200, "GET /v1/0/a", "")
	if got.body != "two" || got.header.Get("ETag") != tag || got.header.Get("Cache-Control") != "private, no-cache" {
		t.Errorf("got %+v, want the second value with the ETag %s", got, tag)
	}
	head := home.want(200, "HEAD /v1/0/a", "")
	if head.header.Get("Content-Length") != "3" || head.header.Get("ETag") != tag {
		t.Errorf("HEAD gives %v", head.header)
	}
	away.want(204, "DELETE /v1/0/a", "")
	away.want(404, "DELETE /v1/0/a", "")
	gone := home.want(404, "GET /v1/0/a", "")
	if gone.header.Get("Cache-Control") != "no-store" {
		t.Errorf("a cache may keep a 404: %v", gone.header)
	}
}

func TestNamesAndValuesAreTakenAsTheyAre(t *testing.T) {
	owner, _ := pair(t)
	s := serve(t, owner, open())
	values := map[string]string{"b": "", "a/../b": "\x00\xff", "a//b": "x", "caf%C3%A9%20%3F": strings.Repeat("v", live.MaxValue)}
	for name, value := range values {
		s.want(201, "PUT /v1/0/"+name, value)
	}
	for name, value := range values {
		if got := s.want(200, "GET /v1/0/"+name, ""); got.body != value {
			t.Errorf("%s has %.20q, want %.20q", name, got.body, value)
		}
	}
}

func TestWrongRequestsChangeNothing(t *testing.T) {
	owner, _ := pair(t)
	s, large := serve(t, owner, open()), strings.Repeat("v", live.MaxValue+1)
	s.want(413, "PUT /v1/0/a", large)
	s.want(413, "PUT /v1/0/a", large, "Transfer-Encoding: chunked")
	s.want(400, "PUT /v1/0/a", "x", "Content-Range: bytes 0-0/2")
	s.want(415, "PUT /v1/0/a", "x", "Content-Encoding: gzip")
	s.want(400, "PUT /v1/0/", "x")
	s.want(400, "PUT /v1/0/"+strings.Repeat("n", live.MaxName+1), "x")
	s.want(404, "PUT /v1/7/a", "x")
	s.want(404, "PUT /v1/1/a", "x") // it owns no keys
	s.want(404, "GET /", "")
	s.want(405, "PUT /status", "x")
	s.want(431, "GET /v1/0/a", "", "Cookie: "+strings.Repeat("c", 2*headerBytes))
	if allow := s.want(405, "POST /v1/0/a", "x").header.Get("Allow"); allow != "GET, HEAD, PUT, DELETE" {
		t.Errorf("Allow is %q", allow)
	}
	if commits := owner.Status().Writes.Commits; commits != 0 {
		t.Errorf("%d commits", commits)
	}
}

// The cases follow RFC 9110, 13.1.1, 13.1.2 and 13.2. NOW is the key's tag, OLD an earlier one.
func TestConditions(t *testing.T) {
	owner, _ := pair(t, "epsilon=1ms")
	s := serve(t, owner, open())
	for i, c := range []struct {
		headers                            string
		get, write, getAbsent, putToAbsent int
	}{
		{"If-Match: NOW", 200, 204, 404, 412},
		{"If-Match: OLD", 412, 412, 404, 412},
		{`If-Match: "a,b" , OLD,NOW`, 200, 204, 404, 412},
		{"If-Match: OLD\nIf-Match: NOW", 200, 204, 404, 412},
		{"If-Match: W/NOW", 412, 412, 404, 412},
		{`If-Match: "2"`, 412, 412, 404, 412},
		{"If-Match: 2", 412, 412, 404, 412},
		{"If-Match: ", 412, 412, 404, 412},
		{"If-Match: *", 200, 204, 404, 412},
		{"If-None-Match: NOW", 304, 412, 404, 201},
		{"If-None-Match: OLD, W/NOW", 304, 412, 404, 201},
		{"If-None-Match: OLD", 200, 204, 404, 201},
		{`If-None-Match: "another-2"`, 200, 204, 404, 201},
		{"If-None-Match: *", 304, 412, 404, 201},
		{"If-None-Match: 2", 200, 400, 404, 400},
		{"If-Match: OLD\nIf-None-Match: NOW", 412, 412, 404, 412},
		{"If-Match: NOW\nIf-None-Match: NOW", 304, 412, 404, 412},
		{"If-Modified-Since: Fri, 01 Jan 2100 00:00:00 GMT", 200, 204, 404, 201},
	} {
		for _, write := range []string{"PUT", "DELETE"} {
			path := fmt.Sprintf(" /v1/0/%s%d", write, i)
			old := s.do("PUT"+path, "old").header.Get("ETag")
			now := s.do("PUT"+path, "now").header.Get("ETag")
			headers := strings.Split(strings.NewReplacer("OLD", old, "NOW", now).Replace(c.headers), "\n")
			if got := s.want(c.get, "GET"+path, "", headers...); got.status == http.StatusNotModified && got.header.Get("ETag") != now {
				t.Errorf("a 304 has the ETag %q, want %s", got.header.Get("ETag"), now)
			}
			s.want(c.write, write+path, "", headers...)
			if kept := s.do("GET"+path, "").body == "now"; kept != (c.write != 204) {
				t.Errorf("after %s with %q, the value is kept: %v", write, headers, kept)
			}
			if write == "PUT" {
				s.want(c.getAbsent, "GET"+path+"-absent", "", headers...)
				s.want(c.putToAbsent, "PUT"+path+"-absent", "", headers...)
			}
		}
	}
	s.want(404, "DELETE /v1/0/absent", "", "If-Match: *")
}

func TestEachErrorHasItsStatus(t *testing.T) {
	for _, c := range []struct {
		err     error
		status  int
		outcome string
	}{
		{live.ErrTimeout, 504, ""},
		{errors.Join(live.ErrTimeout, live.ErrDisk), 504, ""},
		{errors.Join(live.ErrUnknown, live.ErrDisk), 504, "unknown"},
		{live.ErrBusy, 429, ""},
		{live.ErrDisk, 507, ""},
		{live.ErrClock, 503, ""},
		{live.ErrClosed, 503, ""},
	} {
		got := serve(t, fixed{err: c.err}, open()).want(c.status, "PUT /v1/0/a", "")
		if got.header.Get("Hopcache-Outcome") != c.outcome || got.body != c.err.Error()+"\n" {
			t.Errorf("for %q: %+v", c.err, got)
		}
	}
}

func TestAnExpiredCopyIsServedOnlyOnRequest(t *testing.T) {
	s := serve(t, fixed{value: live.Value{Data: "old", Version: 1, Age: 90500 * time.Millisecond, Expired: true}}, open())
	s.want(504, "GET /v1/0/a", "")
	got := s.want(200, "GET /v1/0/a", "", "Cache-Control: no-transform, stale-if-error=91")
	if got.header.Get("Hopcache-Expired") != "true" || got.header.Get("Age") != "90" {
		t.Errorf("the headers are %v", got.header)
	}
	absent := serve(t, fixed{value: live.Value{Expired: true}, err: live.ErrNotFound}, open())
	if absent.want(404, "GET /v1/0/a", "", "Cache-Control: stale-if-error=1").header.Get("Hopcache-Expired") != "true" {
		t.Error("an expired 404 is not marked")
	}
}

func TestNoValueHasATypeThatABrowserRuns(t *testing.T) {
	for data, want := range map[string]string{"<html><script>": "text/plain; charset=utf-8", "%PDF-\xff": "application/octet-stream"} {
		header := serve(t, fixed{value: live.Value{Data: data}}, open()).want(200, "GET /v1/0/a.html", "").header
		if header.Get("Content-Type") != want || header.Get("X-Content-Type-Options") != "nosniff" || header.Get("Content-Security-Policy") != "sandbox" {
			t.Errorf("%q has the headers %v", data, header)
		}
	}
}

func TestAKeyTakesNoQuery(t *testing.T) {
	owner, _ := pair(t)
	s := serve(t, owner, open())
	s.want(201, "PUT /v1/0/tile", "plain")
	for _, line := range []string{"PUT /v1/0/tile?x=2", "PUT /v1/0/tile?", "DELETE /v1/0/tile?x=2", "GET /v1/0/tile?x=2"} {
		s.want(400, line, "")
	}
	s.want(201, "PUT /v1/0/tile%3Fx=2", "other")
	if got := s.want(200, "GET /v1/0/tile", "").body; got != "plain" {
		t.Errorf("the value is %q", got)
	}
}

func TestTheDirectivesOfARequest(t *testing.T) {
	for text, want := range map[string]live.GetOptions{
		`stale-if-error="600", No-Cache`:  {StaleIfError: 600 * time.Second, NoCache: true},
		"max-stale,only-if-cached":        {MaxStale: math.MaxInt64, OnlyCached: true},
		`max-stale="5", max-age=7`:        {MaxStale: 5 * time.Second, MaxAge: 7 * time.Second},
		"max-age=0":                       {NoCache: true},
		"max-stale=99999999999999999999":  {MaxStale: math.MaxInt32 * time.Second},
		"max-stale=soon, max-age=-1, x=1": {},
	} {
		if got := optionsOf(http.Header{"Cache-Control": {text}}); got != want {
			t.Errorf("%s gives %+v, want %+v", text, got, want)
		}
	}
	owner, other := pair(t)
	home, away := serve(t, owner, open()), serve(t, other, open())
	home.want(201, "PUT /v1/0/a", "one")
	away.want(504, "GET /v1/0/a", "", "Cache-Control: only-if-cached")
	away.want(200, "GET /v1/0/a", "")
	home.want(204, "PUT /v1/0/a", "two")
	if got := away.want(200, "GET /v1/0/a", "", "Cache-Control: no-cache").body; got != "two" {
		t.Errorf("with no-cache the value is %q", got)
	}
}

func TestAnOwnerListsItsKeysInPages(t *testing.T) {
	owner, other := pair(t)
	s, want := serve(t, owner, open()), map[string]string{}
	for _, name := range []string{"a", "b%2F..%2Fc", "%FF%3F", "d%20e", "f", "gone"} {
		want["/v1/0/"+name] = s.want(201, "PUT /v1/0/"+name, name).header.Get("ETag")
	}
	s.want(204, "DELETE /v1/0/gone", "")
	delete(want, "/v1/0/gone")
	got, pages := map[string]string{}, 0
	for next := new("/v1/n0/?limit=2"); next != nil; pages++ {
		var p page
		if err := json.Unmarshal([]byte(s.want(200, "GET "+*next, "").body), &p); err != nil {
			t.Fatal(err)
		}
		for _, key := range p.Keys {
			got[key.Path] += key.ETag
		}
		next = p.Next
	}
	if !maps.Equal(got, want) || pages != 3 {
		t.Errorf("%d pages list %v, want %v", pages, got, want)
	}
	for _, query := range []string{"limit=0", "limit=1001", "from=-1", "from=x", "page=2"} {
		s.want(400, "GET /v1/0/?"+query, "")
	}
	s.want(404, "GET /v1/1/", "")
	serve(t, other, open()).want(400, "GET /v1/0/", "")
}
