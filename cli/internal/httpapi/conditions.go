package httpapi

import (
	"errors"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/live"
)

// tagger turns versions into entity tags, and back. A tag names the cluster too: a new cluster at the
// same address counts from 1 again, and must not confirm what a browser kept from the old one.
type tagger struct{ prefix string }

func newTagger(cluster string) tagger {
	const enough = 8
	return tagger{cluster[:min(len(cluster), enough)] + "-"}
}

func (t tagger) of(version live.Version) string {
	return `"` + t.prefix + strconv.FormatUint(uint64(version), 10) + `"`
}

// versionOf reports false for a tag that this cluster cannot have given out.
func (t tagger) versionOf(tag string) (live.Version, bool) {
	digits := strings.TrimPrefix(strings.Trim(tag, `"`), t.prefix)
	number, err := strconv.ParseUint(digits, 10, 64)
	version := live.Version(number)
	return version, err == nil && t.of(version) == tag
}

// conditions are a request's If-Match and If-None-Match. A key has no date of change, so those that
// compare dates are ignored (RFC 9110, 13.1.3 and 13.1.4).
type conditions struct{ match, noneMatch tagList }

// tagList is the value of one of those headers. One that is malformed matches nothing.
type tagList struct {
	given, malformed bool
	all              bool // it is *
	versions         []live.Version
}

func (l tagList) has(version live.Version) bool { return l.all || slices.Contains(l.versions, version) }

// comparison says whether a weak tag can match (RFC 9110, 8.8.3.2).
type comparison bool

const (
	strong comparison = false
	weak   comparison = true
)

func (t tagger) conditionsOf(header http.Header) conditions {
	return conditions{t.parse(header["If-Match"], strong), t.parse(header["If-None-Match"], weak)}
}

func (t tagger) parse(lines []string, compare comparison) tagList {
	if lines == nil {
		return tagList{}
	}
	rest := strings.Join(lines, ",")
	if rest == "*" {
		return tagList{given: true, all: true}
	}
	list := tagList{given: true}
	for {
		rest = strings.TrimLeft(rest, ", \t")
		if rest == "" {
			return list
		}
		tag, isWeak, after := cutTag(rest)
		if tag == "" {
			return tagList{given: true, malformed: true}
		}
		version, ours := t.versionOf(tag)
		if ours && (!isWeak || compare == weak) {
			list.versions = append(list.versions, version)
		}
		rest = after
	}
}

// cutTag returns the tag at the start of a list, with its quotes, or "" if there is none.
func cutTag(list string) (tag string, isWeak bool, rest string) {
	list, isWeak = strings.CutPrefix(list, "W/")
	inner, opens := strings.CutPrefix(list, `"`)
	opaque, rest, closes := strings.Cut(inner, `"`)
	rest = strings.TrimLeft(rest, " \t")
	if !opens || !closes || rest != "" && rest[0] != ',' {
		return "", false, ""
	}
	return `"` + opaque + `"`, isWeak, rest
}

// forOwner returns the conditions of a write, which only the key's owner can decide.
func (c conditions) forOwner() (all []live.Condition) {
	if c.match.all {
		all = append(all, live.IfExists())
	} else if c.match.given {
		all = append(all, live.IfVersion(c.match.versions...))
	}
	if c.noneMatch.all {
		all = append(all, live.IfAbsent())
	} else if c.noneMatch.given {
		all = append(all, live.IfNotVersion(c.noneMatch.versions...))
	}
	return all
}

func (c conditions) refusalFor(err error) *refusal {
	if errors.Is(err, live.ErrCondition) {
		return c.failure()
	}
	return refusalFor(err)
}

func (c conditions) failure() *refusal {
	if c.match.malformed {
		return refuse(http.StatusPreconditionFailed, "If-Match takes * or ETags, with their quotes")
	}
	return refuse(http.StatusPreconditionFailed, "the key is not as If-Match or If-None-Match asks")
}

// errNoneMatch refuses a write that would else overwrite what its sender meant to spare.
func errNoneMatch() *refusal {
	return refuse(http.StatusBadRequest, "If-None-Match takes * or ETags, with their quotes")
}
