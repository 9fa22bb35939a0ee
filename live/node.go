// Package live runs a caching scheme on real sockets, with real keys and bytes. The scheme's
// behaviours are the very ones that the simulator runs.
//
// [Create] writes a cluster's directory, and [Open] starts one of its nodes. A key is OWNER/NAME: its
// owner keeps it on disk, and any node can get, put and delete it. An owner has no failover. While it
// is out of reach, its keys cannot be written, and can be read only while copies last.
//
// Under a strong promise, calls are linearizable. Under the promise delta, a get is at most δ + ε
// stale. Both need the clocks of any two nodes to be within ε.
package live

import (
	"cmp"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/store"
	"github.com/hopcache/hopcache/sim"
)

// Options are what a node does not take from its cluster's file. The zero value is a good one.
type Options struct {
	// Schemes are the program's own.
	Schemes []consistency.Scheme
	Log     zerolog.Logger
	// Transport replaces UDP. The node closes it, also if Open fails.
	Transport Transport
	// Clock replaces time.Now as the wall clock. It must run on by itself.
	Clock func() time.Time
	// Energy returns the joules that are left, in place of Member.Energy. It must not call the node.
	Energy func() float64
	// Motion returns the position in metres and the velocity in metres a second, which are otherwise 0. It must not call the node.
	Motion func() (position, velocity sim.Point)
	// NewStore makes an empty store for an owner that was added after Create. It vouches that the node
	// has never owned keys in this cluster. If that is untrue, versions repeat.
	NewStore bool
	// StoreLimit is the most bytes that an owner's store may take, or 0. Beyond it, writes get ErrDisk.
	StoreLimit int
	// FirstStart vouches that the node has never run in this cluster. Its scheme then starts as in a
	// simulated run, without waiting out what it may have promised before. If that is untrue, gets can be stale.
	FirstStart bool
	// Seed is that of the scheme's random streams; 0 for a random one. It has no bearing on secrecy.
	Seed uint64
}

// Node is a running node. Any number of goroutines may use it at once.
type Node struct {
	cluster   *Cluster
	self      Member
	transport Transport
	udp       *udp        // the same, or nil if the caller gave another
	store     *store.File // nil unless it is an owner
	done      chan struct{}
	receiver  sync.WaitGroup
	close     func() error

	mutex sync.Mutex
	core  *core.Node
	clock clock
	timer *time.Timer
	// armed is when the timer fires.
	armed   sim.Time
	stopped bool
}

// Open starts a node of the cluster in a directory. Calls made within the first ε wait until then.
func Open(dir string, id int, options Options) (*Node, error) {
	n := &Node{transport: options.Transport, done: make(chan struct{}), clock: newClock(options.Clock), armed: sim.Never}
	if err := n.open(dir, id, options); err != nil {
		return nil, errors.Join(err, n.release())
	}
	n.close = sync.OnceValue(func() error {
		n.core.Leave(n.enter())
		n.leave()
		return n.release()
	})
	n.timer = time.AfterFunc(time.Hour, n.tick)
	n.tick()
	n.receiver.Go(n.receive)
	return n, nil
}

func (n *Node) open(dir string, id int, options Options) (err error) {
	n.cluster, err = Load(dir, options.Schemes...)
	if err != nil {
		return err
	}
	n.self, err = n.cluster.Find(strconv.Itoa(id))
	if err != nil {
		return asConfigError(err)
	}
	config := n.config(options)
	config.Secret, err = readSecret(dir)
	if err != nil {
		return asConfigError(err)
	}
	warnOfOpenSecret(dir, options.Log)
	if n.transport == nil {
		socket, err := listenUDP(n.cluster, n.self, options.Log)
		if err != nil {
			return err
		}
		n.transport, n.udp = socket, socket
	}
	config.Link = link{n.transport}
	if options.NewStore {
		if err := n.cluster.createStore(dir, id); err != nil {
			return err
		}
	}
	if n.self.Owner {
		n.store, err = store.Open(storePath(dir, id), options.StoreLimit)
		if err != nil {
			return err
		}
		config.Store = n.store
	}
	n.core, err = core.New(config, n.clock.read())
	if err != nil && n.self.Owner {
		return fmt.Errorf("%s: %w", storePath(dir, id), err)
	}
	return err
}

func (n *Node) config(options Options) core.Config {
	const defaultJoules = 1000
	plan := n.cluster.plan
	config := core.Config{
		Terms: n.cluster.terms, ID: n.self.ID, Energy: options.Energy, Motion: options.Motion, Log: options.Log, FirstStart: options.FirstStart,
		CacheSize: cmp.Or(n.self.CacheSize, plan.Cache.Size), Eviction: plan.Eviction(plan.Cache.Policy), Admission: plan.Admission(),
	}
	for _, m := range n.cluster.Members {
		config.Members = append(config.Members, core.Member{Owner: m.Owner, Caches: !m.NoCache})
	}
	if config.Energy == nil {
		config.Energy = func() float64 { return cmp.Or(n.self.Energy, defaultJoules) }
	}
	_, _ = rand.Read(config.Boot[:]) // it never fails
	config.Seed = cmp.Or(options.Seed, binary.BigEndian.Uint64(config.Boot[:]))
	return config
}

func warnOfOpenSecret(dir string, log zerolog.Logger) {
	path := filepath.Join(dir, secretFile)
	info, err := os.Stat(path)
	if err == nil && info.Mode().Perm()&0o077 != 0 && runtime.GOOS != "windows" {
		log.Warn().Msgf("other users of this machine can read %s, and so read and write every key; chmod 600 it", path)
	}
}

// Cluster returns the cluster's file as it was when the node started.
func (n *Node) Cluster() *Cluster { return n.cluster }

// Close stops the node, fails the calls that wait, and releases its socket and its store. Where the
// scheme allows, it gives its leases back, and an owner keeps its record of them for its next start.
func (n *Node) Close() error { return n.close() }

// Done is closed when the node has stopped: by Close, or by a fault that it cannot go on with, such as
// an ErrStoreRestored or an ErrScheme. The node must still be closed.
func (n *Node) Done() <-chan struct{} { return n.done }

// Err returns nil until the node has stopped, and then an ErrClosed with the reason.
func (n *Node) Err() error {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	return n.core.Stopped()
}

// SetOnline turns the node's network off or on, and tells the scheme, as when a radio sleeps.
func (n *Node) SetOnline(on bool) {
	now := n.enter()
	defer n.leave()
	n.core.SetOnline(now, on)
}

// enter takes the lock, and only then reads the time.
func (n *Node) enter() core.Instant {
	n.mutex.Lock()
	return n.clock.read()
}

// leave sees to the timer, and gives up the lock.
func (n *Node) leave() {
	defer n.mutex.Unlock()
	if due := n.core.Next(); due < n.armed {
		n.armed = due
		n.timer.Reset(due.Sub(n.clock.read().Steady))
	}
	if !n.stopped && n.core.Stopped() != nil {
		n.stopped = true
		n.timer.Stop()
		close(n.done)
	}
}

func (n *Node) tick() {
	now := n.enter()
	defer n.leave()
	n.armed = sim.Never
	n.core.Tick(now)
}

func (n *Node) stop(reason error) {
	n.enter()
	defer n.leave()
	n.core.Stop(reason)
}

func (n *Node) receive() {
	for {
		arrival, err := n.transport.Receive()
		if err != nil {
			n.stop(fmt.Errorf("%w: its transport has failed: %w", ErrClosed, err))
			return
		}
		n.core.Receive(n.enter(), core.Arrival(arrival))
		n.leave()
	}
}

func (n *Node) release() (err error) {
	if n.transport != nil {
		err = n.transport.Close()
	}
	n.receiver.Wait()
	if n.store != nil {
		err = errors.Join(err, n.store.Close())
	}
	return err
}
