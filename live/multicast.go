package live

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/net/ipv6"
)

// watchPeriod is how often the interfaces are looked at.
const watchPeriod = time.Second

// multicast keeps a node in its group on each interface, also on one that is made anew. It has one
// socket for all, since each would get the datagrams of all. The methods all and problem may be called on nil.
type multicast struct {
	conn       *net.UDPConn
	group      netip.AddrPort
	interfaces []*groupInterface
}

type groupInterface struct {
	name    string
	outbox  *outbox
	index   atomic.Int64 // that on which the group is joined, or 0
	problem atomic.Pointer[error]
}

func (u *udp) joinGroup(group netip.AddrPort, names []string, log zerolog.Logger) (*multicast, error) {
	m := &multicast{group: group}
	for _, name := range names {
		i := &groupInterface{name: name}
		device, err := net.InterfaceByName(name)
		switch {
		case err != nil:
		case m.conn == nil:
			m.conn, err = u.listenMulticast(device, group)
			i.index.Store(int64(device.Index))
		default:
			err = m.join(i, device)
		}
		if err != nil {
			return m, i.explain(err)
		}
		i.outbox = u.newOutbox(func(datagram []byte) error {
			zone := strconv.FormatInt(i.index.Load(), 10) // a name would lead to the old index for a minute
			_, err := m.conn.WriteToUDPAddrPort(datagram, netip.AddrPortFrom(group.Addr().WithZone(zone), group.Port()))
			return err
		})
		m.interfaces = append(m.interfaces, i)
	}
	u.workers.Go(func() { m.watch(u.open.Done(), log) })
	return m, nil
}

func (u *udp) listenMulticast(device *net.Interface, group netip.AddrPort) (*net.UDPConn, error) {
	conn, err := net.ListenMulticastUDP("udp6", device, net.UDPAddrFromAddrPort(group))
	if err != nil {
		return nil, err
	}
	u.read(conn)
	return conn, ipv6.NewPacketConn(conn).SetMulticastLoopback(true) // for other nodes on this machine
}

func (i *groupInterface) explain(err error) error {
	return fmt.Errorf("multicast on the interface %s: %w", i.name, err)
}

func (m *multicast) join(i *groupInterface, device *net.Interface) error {
	conn, group := ipv6.NewPacketConn(m.conn), net.UDPAddrFromAddrPort(m.group)
	if old := i.index.Load(); old != 0 {
		_ = conn.LeaveGroup(&net.Interface{Index: int(old)}, group) // the socket keeps it, though its interface has gone
	}
	err := conn.JoinGroup(device, group)
	if err == nil {
		i.index.Store(int64(device.Index))
	}
	return err
}

func (m *multicast) watch(done <-chan struct{}, log zerolog.Logger) {
	ticker := time.NewTicker(watchPeriod)
	defer ticker.Stop()
	for {
		select {
		case <-done:
			return
		case <-ticker.C:
		}
		for _, i := range m.interfaces {
			m.check(i, log)
		}
	}
}

func (m *multicast) check(i *groupInterface, log zerolog.Logger) {
	had := i.problem.Load() != nil
	device, err := net.InterfaceByName(i.name)
	switch {
	case err != nil:
	case device.Flags&net.FlagUp == 0:
		err = errors.New("it is down")
	case had || int64(device.Index) != i.index.Load(): // a new interface may have the old index
		err = m.join(i, device)
		if err == nil {
			log.Warn().Msgf("multicast on the interface %s has been joined again", i.name)
		}
	}
	if err == nil {
		i.problem.Store(nil)
		return
	}
	i.problem.Store(new(i.explain(err)))
	if !had {
		log.Warn().Msg(i.explain(err).Error())
	}
}

func (m *multicast) all() []*groupInterface {
	if m == nil {
		return nil
	}
	return m.interfaces
}

func (m *multicast) problem() error {
	for _, i := range m.all() {
		if err := i.problem.Load(); err != nil {
			return *err
		}
	}
	return nil
}
