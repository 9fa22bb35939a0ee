package live

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/internal/live/wire"
)

const (
	// backlog is how many datagrams may wait for a node that is busy, as with a sync. The system's own buffer holds few.
	backlog = 4096
	// noRouteLasts is how long the system's word that it has no route is believed.
	noRouteLasts = time.Second
	// lastSends is how long Close lets the outboxes drain, so that a goodbye gets out.
	lastSends = 200 * time.Millisecond
)

// udp is the Transport over the system's own routing. Send never waits: each peer and each interface has an outbox.
//
// Invariant: Send and Hops are called under the node's lock, and not after Close.
type udp struct {
	members    []Member
	own        netip.AddrPort
	main       *net.UDPConn
	neighbours []int
	outboxes   []*outbox     // by node; nil until it is needed
	multicast  *multicast    // nil without interfaces
	unsent     atomic.Uint64 // datagrams that failed after Send had returned nil

	arrivals chan []byte
	// open ends when the transport closes, and with it all sockets.
	open             context.Context
	close            context.CancelFunc
	writers, workers sync.WaitGroup
}

func listenUDP(c *Cluster, self Member, log zerolog.Logger) (*udp, error) {
	address, err := net.ResolveUDPAddr("udp", self.Address)
	if err != nil {
		return nil, fmt.Errorf("the address of node %d: %w", self.ID, err)
	}
	u := &udp{
		members: c.Members, own: netip.AddrPortFrom(address.AddrPort().Addr().Unmap(), address.AddrPort().Port()),
		neighbours: self.Neighbours, outboxes: make([]*outbox, len(c.Members)), arrivals: make(chan []byte, backlog),
	}
	for _, m := range c.Members {
		if self.Neighbours == nil && self.Interfaces == nil && m.ID != self.ID {
			u.neighbours = append(u.neighbours, m.ID)
		}
	}
	u.main, err = net.ListenUDP("udp", net.UDPAddrFromAddrPort(u.own))
	if errors.Is(err, syscall.EADDRINUSE) {
		return nil, fmt.Errorf("%w; is node %d running already?", err, self.ID)
	} else if err != nil {
		return nil, err
	}
	u.open, u.close = context.WithCancel(context.Background())
	u.read(u.main)
	if self.Interfaces != nil {
		u.multicast, err = u.joinGroup(c.multicast, self.Interfaces, log)
	}
	if err != nil {
		return nil, errors.Join(err, u.Close())
	}
	return u, nil
}

// read passes on what comes to a socket, and closes that with the transport.
func (u *udp) read(conn *net.UDPConn) {
	_ = conn.SetReadBuffer(4 << 20) // the system may allow less
	u.workers.Go(func() {
		<-u.open.Done()
		_ = conn.Close() // nothing of a UDP socket is left to fail
	})
	u.workers.Go(func() {
		buffer := make([]byte, wire.MaxDatagram+1)
		for u.open.Err() == nil {
			size, _, err := conn.ReadFromUDPAddrPort(buffer)
			if err != nil {
				continue // some systems report here that an earlier datagram found nobody
			}
			select {
			case u.arrivals <- bytes.Clone(buffer[:size]):
			case <-u.open.Done():
			}
		}
	})
}

func (u *udp) Receive() (Arrival, error) {
	select {
	case datagram := <-u.arrivals:
		return Arrival{Bytes: datagram}, nil
	case <-u.open.Done():
		return Arrival{}, net.ErrClosed
	}
}

// Send takes a broadcast for sent unless all its copies fail.
func (u *udp) Send(p Packet) error {
	if p.Reach != Broadcast {
		return u.outboxFor(p.To).put(p.Bytes)
	}
	var errs []error
	for _, id := range u.neighbours {
		errs = append(errs, u.outboxFor(id).put(p.Bytes))
	}
	for _, l := range u.multicast.all() {
		errs = append(errs, l.outbox.put(p.Bytes))
	}
	if slices.Contains(errs, nil) {
		return nil
	}
	return errors.Join(errs...)
}

// outboxFor gives each peer a socket of its own, at the node's port. The system counts a datagram against
// its socket while it waits for ARP or a slow link, so one absent peer would fill a shared one.
func (u *udp) outboxFor(id int) *outbox {
	if u.outboxes[id] != nil {
		return u.outboxes[id]
	}
	to := newDestination(u.members[id].Address, u.own.Addr())
	var conn *net.UDPConn
	u.outboxes[id] = u.newOutbox(func(datagram []byte) error {
		address, err := to.resolve(u.open, &u.workers)
		if err != nil {
			return err
		}
		if conn == nil {
			conn = u.siblingOrMain()
		}
		_, err = conn.WriteToUDPAddrPort(datagram, address)
		return err
	})
	return u.outboxes[id]
}

func (u *udp) siblingOrMain() *net.UDPConn {
	conn, err := sibling(u.open, u.main, u.own)
	if err != nil {
		return u.main
	}
	u.read(conn)
	return conn
}

// Hops knows only who is listed as a neighbour. It takes all others to be two hops away.
func (u *udp) Hops(to int) (int, bool) {
	switch {
	case u.outboxes[to] != nil && u.outboxes[to].lacksRoute():
		return 0, false
	case slices.Contains(u.neighbours, to):
		return 1, true
	}
	return 2, true
}

func (u *udp) Close() error {
	for _, o := range u.outboxes {
		o.close()
	}
	for _, l := range u.multicast.all() {
		l.outbox.close()
	}
	deadline := time.AfterFunc(lastSends, u.close)
	defer deadline.Stop()
	u.writers.Wait()
	u.close()
	u.workers.Wait()
	return nil
}
