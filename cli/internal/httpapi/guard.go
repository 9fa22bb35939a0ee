package httpapi

import (
	"crypto/sha256"
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"golang.org/x/time/rate"
)

// The default rates, in requests a second. A write costs the owner two syncs of its disk, and the network messages.
const (
	DefaultReadRate  = 100_000
	DefaultWriteRate = 1000
)

// Access says who is served, and how often.
type Access struct {
	// Token must come with each request, unless it is empty.
	Token string
	// Hosts are the names by which clients may call the node, beside localhost and IP addresses.
	Hosts []string
	// ReadRate and WriteRate are requests a second, of all clients together. A second's worth may come at once.
	ReadRate, WriteRate int
}

// guard decides whether a request is served at all.
type guard struct {
	hosts         []string
	token         *[sha256.Size]byte // as a hash, so that comparing takes the same time for every length
	reads, writes *rate.Limiter
}

func newGuard(access Access) *guard {
	g := &guard{
		hosts:  []string{"localhost"},
		reads:  rate.NewLimiter(rate.Limit(access.ReadRate), access.ReadRate),
		writes: rate.NewLimiter(rate.Limit(access.WriteRate), access.WriteRate),
	}
	for _, host := range access.Hosts {
		g.hosts = append(g.hosts, hostName(host))
	}
	if access.Token != "" {
		g.token = new(sha256.Sum256([]byte(access.Token)))
	}
	return g
}

// admit checks the rate last, so that strangers cannot use it up.
func (g *guard) admit(r *http.Request) *refusal {
	if !g.knows(r.Host) {
		return refuse(http.StatusMisdirectedRequest, "this node does not go by the name in Host; --allow-host adds a name")
	}
	if !g.authorizes(r) {
		return refuse(http.StatusUnauthorized, "send the node's token, as Authorization: Bearer TOKEN or as the password of any user").
			with("WWW-Authenticate", `Basic realm="hopcache"`).with("WWW-Authenticate", "Bearer")
	}
	limiter, what := g.writes, "writes"
	if isRead(r) {
		limiter, what = g.reads, "reads"
	}
	if !limiter.Allow() {
		return tooMany("this node takes %d %s a second", limiter.Burst(), what)
	}
	return nil
}

// knows keeps out a web page whose own name has been made to lead here (DNS rebinding). That cannot be done to an address.
func (g *guard) knows(host string) bool {
	name := hostName(host)
	_, err := netip.ParseAddr(name)
	return err == nil || slices.Contains(g.hosts, name)
}

func hostName(host string) string {
	name, _, err := net.SplitHostPort(host)
	if err != nil { // it has no port
		name = strings.Trim(host, "[]")
	}
	return strings.ToLower(strings.TrimSuffix(name, "."))
}

func (g *guard) authorizes(r *http.Request) bool {
	if g.token == nil {
		return true
	}
	given := sha256.Sum256([]byte(tokenOf(r)))
	return subtle.ConstantTimeCompare(given[:], g.token[:]) == 1
}

func tokenOf(r *http.Request) string {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if strings.EqualFold(scheme, "Bearer") {
		return strings.TrimSpace(token)
	}
	_, password, _ := r.BasicAuth()
	return password
}
