package httpapi

import (
	"errors"
	"math"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/hopcache/hopcache/live"
)

// optionsOf reads a request's Cache-Control (RFC 9111, 5.2.1, and RFC 5861). It ignores what it does not know.
func optionsOf(header http.Header) (o live.GetOptions) {
	for _, line := range header["Cache-Control"] {
		for directive := range strings.SplitSeq(line, ",") {
			name, argument, hasArgument := strings.Cut(strings.TrimSpace(directive), "=")
			span, valid := secondsOf(argument)
			switch strings.ToLower(name) {
			case "no-cache", "no-store":
				o.NoCache = true
			case "only-if-cached":
				o.OnlyCached = true
			case "max-age":
				o.MaxAge, o.NoCache = span, o.NoCache || valid && span == 0
			case "stale-if-error":
				o.StaleIfError = span
			case "max-stale":
				o.MaxStale = span
				if !hasArgument {
					o.MaxStale = math.MaxInt64
				}
			}
		}
	}
	return o
}

// secondsOf takes a number with or without quotes. One that is too large counts as the largest (RFC 9111, 1.2.2 and 5.2).
func secondsOf(argument string) (span time.Duration, valid bool) {
	seconds, err := strconv.ParseUint(strings.Trim(argument, `"`), 10, 31)
	return time.Duration(seconds) * time.Second, err == nil || errors.Is(err, strconv.ErrRange)
}
