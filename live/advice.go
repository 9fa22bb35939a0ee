package live

import (
	"fmt"
	"net"
	"net/netip"
	"slices"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/live/core"
)

// Warnings returns what is valid in a cluster, but probably not meant.
func (c *Cluster) Warnings() []string {
	warnings := slices.Clone(c.warnings)
	if err := c.checkFamilies(); err != nil {
		warnings = append(warnings, err.Error())
	}
	if core.LongestWait(c.terms) >= c.WriteTimeout {
		warnings = append(warnings, fmt.Sprintf("under %s a write can wait for a copy that outlasts write_timeout (%v), and then ends with an unknown outcome; raise write_timeout, or shorten the lease",
			c.Scheme, c.WriteTimeout))
	}
	switch level := c.Requirement.Level; {
	case c.Promise == consistency.PromiseNone && level != consistency.Weak:
		warnings = append(warnings, fmt.Sprintf("with these settings %s promises nothing: it keeps neither consistency.level (%s) nor consistency.delta (%v)", c.Scheme, level, c.Requirement.Delta))
	case c.Promise != consistency.PromiseStrong && level == consistency.Strong:
		warnings = append(warnings, fmt.Sprintf("%s does not keep consistency.level (strong): an answer can be stale by consistency.delta (%v)", c.Scheme, c.Requirement.Delta))
	}
	return warnings
}

// checkFamilies gives only a warning, since releases have written such files.
func (c *Cluster) checkFamilies() error {
	byFamily := map[bool]Member{}
	for _, m := range slices.Backward(c.Members) {
		host, _, _ := net.SplitHostPort(m.Address) // checkMember has checked it
		if ip, err := netip.ParseAddr(host); err == nil {
			byFamily[ip.Unmap().Is4()] = m
		}
	}
	if len(byFamily) < 2 {
		return nil
	}
	four, six := byFamily[true], byFamily[false]
	return fmt.Errorf("node %d has an IPv4 address (%s) and node %d an IPv6 one (%s), so they cannot reach each other", four.ID, four.Address, six.ID, six.Address)
}
