package live

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

// outboxLength is how many datagrams may wait for one peer, beyond those in its socket.
const outboxLength = 1024

var errOutboxFull = errors.New("the datagrams before it still wait for the link")

// outbox is the datagrams that wait for one peer or interface. A goroutine of its own writes them, and may block.
type outbox struct {
	queue   chan queued
	failure atomic.Pointer[writeFailure] // of the last write
}

type queued struct {
	bytes        []byte
	takenForSent bool
}

type writeFailure struct {
	error
	at time.Time
}

func (u *udp) newOutbox(write func([]byte) error) *outbox {
	o := &outbox{queue: make(chan queued, outboxLength)}
	u.writers.Go(func() {
		for datagram := range o.queue {
			err := write(datagram.bytes)
			if err == nil {
				o.failure.Store(nil)
				continue
			}
			o.failure.Store(&writeFailure{err, time.Now()})
			if datagram.takenForSent {
				u.unsent.Add(1)
			}
		}
	})
	return o
}

// put returns the error of the last write, as the best guess at this one's.
func (o *outbox) put(datagram []byte) error {
	failure := o.failure.Load()
	select {
	case o.queue <- queued{datagram, failure == nil}:
	default:
		return errOutboxFull
	}
	if failure != nil {
		return failure.error
	}
	return nil
}

func (o *outbox) lacksRoute() bool {
	f := o.failure.Load()
	return f != nil && time.Since(f.at) < noRouteLasts && (errors.Is(f.error, syscall.ENETUNREACH) || errors.Is(f.error, syscall.EHOSTUNREACH))
}

func (o *outbox) close() {
	if o != nil {
		close(o.queue)
	}
}

// A name that is in use is looked up again after nameLasts, and one that has never resolved after failureLasts.
const nameLasts, failureLasts = 5 * time.Second, time.Second

// destination is a peer's address, which may have a name. One goroutine resolves it.
type destination struct {
	name, network string // the name is "" for an IP address
	port          uint16
	address       atomic.Pointer[netip.AddrPort] // the last that was found
	failure       error                          // while there is none
	due           time.Time                      // of the next lookup
}

// newDestination takes an address that Load has checked. A name is resolved in the family of the node's own address.
func newDestination(address string, own netip.Addr) *destination {
	host, port, _ := net.SplitHostPort(address)
	number, _ := strconv.ParseUint(port, 10, 16)
	d := &destination{network: "ip6", port: uint16(number)}
	if own.Is4() {
		d.network = "ip4"
	}
	if ip, err := netip.ParseAddr(host); err == nil {
		d.address.Store(new(netip.AddrPortFrom(ip.Unmap(), d.port)))
	} else {
		d.name = host
	}
	return d
}

// resolve waits for a lookup only while it has no address. It keeps one through later failures, as when the name server is out of reach.
func (d *destination) resolve(ctx context.Context, lookups *sync.WaitGroup) (netip.AddrPort, error) {
	switch {
	case d.name == "" || time.Now().Before(d.due):
	case d.address.Load() == nil:
		d.failure = d.lookUp(ctx)
		d.due = time.Now().Add(failureLasts)
	default:
		d.due = time.Now().Add(nameLasts)
		lookups.Go(func() { _ = d.lookUp(ctx) })
	}
	if address := d.address.Load(); address != nil {
		return *address, nil
	}
	return netip.AddrPort{}, d.failure
}

func (d *destination) lookUp(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	found, err := net.DefaultResolver.LookupNetIP(ctx, d.network, d.name)
	if err != nil {
		return fmt.Errorf("its name does not resolve: %w", err)
	}
	if current := d.address.Load(); current == nil || !slices.ContainsFunc(found, func(ip netip.Addr) bool { return ip.Unmap() == current.Addr() }) {
		d.address.Store(new(netip.AddrPortFrom(found[0].Unmap(), d.port)))
	}
	return nil
}
