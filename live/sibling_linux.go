package live

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"syscall"

	"golang.org/x/sys/unix"
)

// sibling returns another socket at the address of main. That was bound without SO_REUSEPORT, as is
// the first socket of every node, so a second process of this node still finds the port taken.
func sibling(ctx context.Context, main *net.UDPConn, address netip.AddrPort) (*net.UDPConn, error) {
	raw, err := main.SyscallConn()
	if err != nil {
		return nil, err
	}
	if err := reusePort(raw); err != nil {
		return nil, err
	}
	config := net.ListenConfig{Control: func(_, _ string, raw syscall.RawConn) error { return reusePort(raw) }}
	conn, err := config.ListenPacket(ctx, "udp", address.String())
	if err != nil {
		return nil, err
	}
	return conn.(*net.UDPConn), nil
}

func reusePort(raw syscall.RawConn) (err error) {
	controlled := raw.Control(func(fd uintptr) { err = unix.SetsockoptInt(int(fd), unix.SOL_SOCKET, unix.SO_REUSEPORT, 1) })
	return errors.Join(controlled, err)
}
