//go:build !linux

package live

import (
	"context"
	"errors"
	"net"
	"net/netip"
)

func sibling(context.Context, *net.UDPConn, netip.AddrPort) (*net.UDPConn, error) {
	return nil, errors.ErrUnsupported
}
