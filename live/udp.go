package live

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"sync"
	"syscall"
	"time"

	"golang.org/x/net/ipv6"

	"github.com/hopcache/hopcache/internal/live/wire"
)

const (
	// backlog is how many datagrams may wait for a node that is busy, as with a sync. The system's own buffer holds few.
	backlog = 4096
	// longestSend bounds the wait for room in the system's buffer.
	longestSend = 100 * time.Millisecond
	// noRouteLasts is how long the system's word that it has no route is believed.
	noRouteLasts = time.Second
)

// udp is the Transport over the system's own routing.
type udp struct {
	unicast, multicast *net.UDPConn // the second may be nil
	addresses          []netip.AddrPort
	neighbours         []int
	groups             []netip.AddrPort // one for each interface
	noRouteUntil       []time.Time

	arrivals chan []byte
	closed   chan struct{}
	readers  sync.WaitGroup
}

func listenUDP(c *Cluster, self Member) (*udp, error) {
	u := &udp{
		neighbours: self.Neighbours, noRouteUntil: make([]time.Time, len(c.Members)),
		arrivals: make(chan []byte, backlog), closed: make(chan struct{}),
	}
	for _, m := range c.Members {
		address, err := net.ResolveUDPAddr("udp", m.Address)
		if err != nil {
			return nil, fmt.Errorf("the address of node %d: %w", m.ID, err)
		}
		u.addresses = append(u.addresses, netip.AddrPortFrom(address.AddrPort().Addr().Unmap(), address.AddrPort().Port()))
		if self.Neighbours == nil && self.Interfaces == nil && m.ID != self.ID {
			u.neighbours = append(u.neighbours, m.ID)
		}
	}
	var err error
	u.unicast, err = net.ListenUDP("udp", net.UDPAddrFromAddrPort(u.addresses[self.ID]))
	if errors.Is(err, syscall.EADDRINUSE) {
		return nil, fmt.Errorf("%w; is node %d running already?", err, self.ID)
	} else if err != nil {
		return nil, err
	}
	u.read(u.unicast)
	for _, name := range self.Interfaces {
		if err := u.join(c.multicast, name); err != nil {
			return nil, errors.Join(fmt.Errorf("multicast on the interface %s: %w", name, err), u.Close())
		}
	}
	return u, nil
}

// join uses one socket for all interfaces, since each would get the datagrams of all.
func (u *udp) join(group netip.AddrPort, name string) error {
	device, err := net.InterfaceByName(name)
	if err != nil {
		return err
	}
	u.groups = append(u.groups, netip.AddrPortFrom(group.Addr().WithZone(name), group.Port()))
	if u.multicast != nil {
		return ipv6.NewPacketConn(u.multicast).JoinGroup(device, net.UDPAddrFromAddrPort(group))
	}
	u.multicast, err = net.ListenMulticastUDP("udp6", device, net.UDPAddrFromAddrPort(group))
	if err != nil {
		return err
	}
	u.read(u.multicast)
	return ipv6.NewPacketConn(u.multicast).SetMulticastLoopback(true) // for other nodes on this machine
}

func (u *udp) read(conn *net.UDPConn) {
	_ = conn.SetReadBuffer(4 << 20) // the system may allow less
	u.readers.Go(func() {
		buffer := make([]byte, wire.MaxDatagram+1)
		for {
			size, _, err := conn.ReadFromUDPAddrPort(buffer)
			if errors.Is(err, net.ErrClosed) {
				return
			} else if err != nil {
				continue // some systems report here that an earlier datagram found nobody
			}
			select {
			case u.arrivals <- bytes.Clone(buffer[:size]):
			case <-u.closed:
				return
			}
		}
	})
}

func (u *udp) Receive() (Arrival, error) {
	select {
	case datagram := <-u.arrivals:
		return Arrival{Bytes: datagram}, nil
	case <-u.closed:
		return Arrival{}, net.ErrClosed
	}
}

// Send takes a broadcast for sent unless all its copies fail.
func (u *udp) Send(p Packet) error {
	if p.Reach != Broadcast {
		return u.sendTo(p.To, p.Bytes)
	}
	var errs []error
	for _, id := range u.neighbours {
		errs = append(errs, u.sendTo(id, p.Bytes))
	}
	for _, group := range u.groups {
		errs = append(errs, write(u.multicast, p.Bytes, group))
	}
	if slices.Contains(errs, nil) {
		return nil
	}
	return errors.Join(errs...)
}

func (u *udp) sendTo(id int, datagram []byte) error {
	err := write(u.unicast, datagram, u.addresses[id])
	u.noRouteUntil[id] = time.Time{}
	if errors.Is(err, syscall.ENETUNREACH) || errors.Is(err, syscall.EHOSTUNREACH) {
		u.noRouteUntil[id] = time.Now().Add(noRouteLasts)
	}
	return err
}

func write(conn *net.UDPConn, datagram []byte, to netip.AddrPort) error {
	if err := conn.SetWriteDeadline(time.Now().Add(longestSend)); err != nil {
		return err
	}
	_, err := conn.WriteToUDPAddrPort(datagram, to)
	return err
}

// Hops knows only who is listed as a neighbour. It takes all others to be two hops away.
func (u *udp) Hops(to int) (int, bool) {
	switch {
	case time.Now().Before(u.noRouteUntil[to]):
		return 0, false
	case slices.Contains(u.neighbours, to):
		return 1, true
	}
	return 2, true
}

func (u *udp) Close() error {
	close(u.closed)
	err := u.unicast.Close()
	if u.multicast != nil {
		err = errors.Join(err, u.multicast.Close())
	}
	u.readers.Wait()
	return err
}
