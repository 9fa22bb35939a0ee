package live

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/internal/run/liveterms"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/run/schemes"
)

// The limits.
const (
	// MaxValue is the most bytes of a value.
	MaxValue = wire.MaxValue
	// MaxName is the most bytes of a key's name, which may be any bytes but none.
	MaxName  = wire.MaxName
	MaxNodes = wire.MaxNodes
)

// The files of a cluster's directory.
const (
	clusterFile = "cluster.yaml"
	secretFile  = "secret"
	storesDir   = "stores"
)

const secretSize = 32

func storePath(dir string, id int) string {
	return filepath.Join(dir, storesDir, strconv.Itoa(id)+".db")
}

// Cluster is what a cluster's file says. It must not be changed.
type Cluster struct {
	// ID is different for each cluster, so a version of a key never comes twice under one ID.
	ID     string
	Scheme string
	// Requirement is the consistency that the file asks for, and Promise what the scheme makes of it.
	Requirement consistency.Requirement
	Promise     consistency.Promise
	// Epsilon is ε: the most by which the clocks of any two nodes may differ.
	Epsilon time.Duration
	// Timeout is how long a get may wait, and WriteTimeout how long a put or a delete may.
	Timeout, WriteTimeout time.Duration
	Members               []Member

	plan      *scenario.Plan
	terms     core.Terms
	multicast netip.AddrPort
	warnings  []string       // about its dumps, if Create has made it
	byName    map[string]int // and by id
	// prefixes begin the keys of the first few owners, and spare a hit the map.
	prefixes []prefix
}

type prefix struct {
	text  string
	owner int
}

// Member is one node of a cluster.
type Member struct {
	// ID is its place among the members.
	ID int
	// Name is lower-case letters, digits and hyphens; if empty, "n" and the id.
	Name string `key:"name"`
	// Address is HOST:PORT. The node binds it, and the others send UDP to it.
	Address string `key:"address"`
	// Owner is set if it owns the keys that begin with its name or id.
	Owner bool `key:"owner"`
	// NoCache is for an owner that, like a simulated source, does nothing else. It can get only its own keys.
	NoCache bool `key:"no_cache"`
	// Neighbours get its broadcasts, by unicast. If it has neither these nor Interfaces, all nodes do.
	Neighbours []int
	// Interfaces carry its broadcasts by IPv6 link-local multicast.
	Interfaces []string
	// CacheSize is in bytes; 0 for cache.size. A copy counts as the size of its value, and at least 64 bytes.
	CacheSize int `key:"cache_size" unit:"B"`
	// Energy is the joules that a scheme is told the node has; 0 for 1,000.
	Energy float64 `key:"energy" unit:"J"`
}

// Find returns the member of a name or an id, or ErrNoNode.
func (c *Cluster) Find(idOrName string) (Member, error) {
	id, ok := c.byName[idOrName]
	if !ok {
		return Member{}, fmt.Errorf("%w: %s; the cluster has the nodes 0 to %d", ErrNoNode, textfile.Quote(idOrName), len(c.Members)-1)
	}
	return c.Members[id], nil
}

// split returns a key's owner and name.
func (c *Cluster) split(key string) (int, string, error) {
	for _, p := range c.prefixes {
		if name, ok := strings.CutPrefix(key, p.text); ok {
			return p.owner, name, nil
		}
	}
	owner, name, ok := strings.Cut(key, "/")
	if !ok {
		return 0, "", fmt.Errorf("%w: expected OWNER/NAME, not %s", ErrKey, textfile.Quote(key))
	}
	id, ok := c.byName[owner]
	if !ok {
		_, err := c.Find(owner)
		return 0, "", err
	}
	return id, name, nil
}

// Runs returns nil if a scheme can run on live nodes, or else an ErrScheme with the reason.
func Runs(scheme consistency.Scheme) error {
	s, err := scenario.New([]consistency.Scheme{scheme})
	if err != nil {
		return err
	}
	s.Scheme = scheme.Name()
	plan, err := s.Resolve()
	if err != nil {
		return err
	}
	return core.Fit(liveterms.Of(plan))
}

// defaultScenario has the keys of a cluster that sets none. BenchmarkStrongSchemes in package drill is why the scheme is lease.
func defaultScenario(extra []consistency.Scheme) (*scenario.Scenario, error) {
	s, err := schemes.Defaults(extra)
	if err != nil {
		return nil, err
	}
	s.Scheme, s.Consistency.Level, s.Cache.Size = "lease", consistency.Strong, 16_000_000
	return s, nil
}

// newCluster checks the parts of a cluster against each other.
func newCluster(h header, plan *scenario.Plan, members []Member) (*Cluster, error) {
	c := &Cluster{
		ID: h.ID, Scheme: plan.Scheme, Requirement: plan.Requirement(), Promise: plan.Protocol.Promise(plan.Requirement()),
		Epsilon: h.Epsilon, Timeout: plan.Workload.Timeout, WriteTimeout: h.WriteTimeout,
		Members: members, plan: plan, terms: liveterms.Of(plan),
	}
	c.terms.ClusterID, c.terms.Epsilon, c.terms.WriteTimeout = c.ID, c.Epsilon, c.WriteTimeout
	var err error
	c.multicast, err = netip.ParseAddrPort(h.Multicast)
	switch {
	case err != nil || !c.multicast.Addr().Is6() || !c.multicast.Addr().IsLinkLocalMulticast() || c.multicast.Port() == 0:
		return nil, fmt.Errorf("multicast: expected an IPv6 link-local group and a port, such as %q, not %s", defaultHeader().Multicast, textfile.Quote(h.Multicast))
	case c.ID == "":
		return nil, errors.New("the id is missing")
	case 2*c.Epsilon > min(c.Timeout, c.WriteTimeout):
		return nil, fmt.Errorf("epsilon (%v) must be at most half of workload.timeout (%v) and of write_timeout (%v)", c.Epsilon, c.Timeout, c.WriteTimeout)
	}
	if err := c.checkMembers(); err != nil {
		return nil, err
	}
	return c, core.Fit(c.terms)
}

// nameMembers gives each member its id and a name, and returns the ids by both.
func nameMembers(members []Member) (map[string]int, error) {
	if len(members) < 1 || len(members) > MaxNodes {
		return nil, fmt.Errorf("a cluster has 1 to %d nodes, not %d", MaxNodes, len(members))
	}
	byName := map[string]int{}
	for id := range members {
		m := &members[id]
		m.ID, m.Name = id, cmp.Or(m.Name, "n"+strconv.Itoa(id))
		other, taken := byName[m.Name]
		switch {
		case m.Name[0] < 'a' || len(m.Name) > 63 || strings.Trim(m.Name, "abcdefghijklmnopqrstuvwxyz0123456789-") != "":
			return nil, fmt.Errorf("node %d: a name is a lower-case letter, then up to 62 such letters, digits and hyphens, not %s", id, textfile.Quote(m.Name))
		case taken:
			return nil, fmt.Errorf("nodes %d and %d both have the name %s", other, id, m.Name)
		}
		byName[m.Name], byName[strconv.Itoa(id)] = id, id
	}
	return byName, nil
}

func (c *Cluster) checkMembers() (err error) {
	c.byName, err = nameMembers(c.Members)
	if err != nil {
		return err
	}
	for _, m := range c.Members {
		if err := c.checkMember(m); err != nil {
			return fmt.Errorf("node %d: %w", m.ID, err)
		}
		if m.Owner && len(c.prefixes) < 4 {
			c.prefixes = append(c.prefixes, prefix{strconv.Itoa(m.ID) + "/", m.ID}, prefix{m.Name + "/", m.ID})
		}
	}
	if len(c.prefixes) == 0 {
		return errors.New("no node owns keys; give one owner: true")
	}
	return nil
}

func (c *Cluster) checkMember(m Member) error {
	host, port, err := net.SplitHostPort(m.Address)
	number, _ := strconv.ParseUint(port, 10, 64) // 0 if it is no number
	ip, _ := netip.ParseAddr(host)               // a host may be a name
	first := slices.IndexFunc(c.Members, func(other Member) bool { return other.Address == m.Address })
	switch {
	case err != nil || host == "" || number < 1 || number > 65535:
		return fmt.Errorf("expected an address as HOST:PORT with a port from 1 to 65535, not %s", textfile.Quote(m.Address))
	case ip.IsUnspecified() || ip.IsMulticast():
		return fmt.Errorf("%s is no address by which others can reach one node", m.Address)
	case first < m.ID:
		return fmt.Errorf("node %d has the address %s too", first, m.Address)
	case m.NoCache && !m.Owner:
		return errors.New("with no_cache it must be an owner, or it would do nothing")
	case m.CacheSize < 0 || !(m.Energy >= 0):
		return errors.New("cache_size and energy must be at least 0")
	case len(m.Neighbours) > 0 && len(m.Interfaces) > 0:
		return errors.New("it can have neighbours or interfaces, not both")
	}
	for i, id := range m.Neighbours {
		if id < 0 || id >= len(c.Members) || id == m.ID || slices.Index(m.Neighbours, id) < i {
			return fmt.Errorf("its neighbours must be other nodes of the cluster, each once, and %d is not", id)
		}
	}
	return nil
}

func readSecret(dir string) ([]byte, error) {
	path := filepath.Join(dir, secretFile)
	text, err := textfile.At(path).Text(1024)
	if err != nil {
		return nil, err
	}
	secret, err := hex.DecodeString(strings.TrimSpace(text))
	if err != nil || len(secret) != secretSize { // the error of hex would show a part of the secret
		return nil, fmt.Errorf("%s: expected %d hexadecimal digits", path, 2*secretSize)
	}
	return secret, nil
}
