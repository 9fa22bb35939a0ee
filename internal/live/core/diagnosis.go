package core

import (
	"fmt"
	"time"
)

// problemWith returns what is known to keep the node from working with a peer, or nil.
func (ps *peers) problemWith(id int) error {
	p := &ps.byID[id]
	switch fault := ps.faultOf(id); {
	case fault != nil:
		return fault
	case p.silent:
		return ps.silenceError(id)
	case ps.now.Steady < p.largeFailsUntil:
		return ps.largeError(id)
	}
	return nil
}

// faultOf returns what is wrong with a peer's setup or its clock, or nil.
func (ps *peers) faultOf(id int) error {
	if p := &ps.byID[id]; p.problem != nil && ps.now.Steady < p.problemAt.Add(newsLasts) {
		return p.problem
	}
	return ps.clockError(id)
}

func (ps *peers) silenceError(id int) error {
	p := &ps.byID[id]
	what := fmt.Sprintf("nothing has been heard from node %d", id)
	if p.heard {
		what += fmt.Sprintf(" for %v", ps.now.Steady.Sub(p.heardAt).Round(time.Second))
	}
	switch {
	case ps.offline:
		return fmt.Errorf("%s, as this node's network is turned off", what)
	case p.left:
		return fmt.Errorf("%s, since it was stopped", what)
	case p.sendError != nil:
		return fmt.Errorf("%s, and nothing can be sent to it: %w", what, p.sendError)
	}
	return fmt.Errorf("%s; is it running, and does UDP get through?", what)
}

func (ps *peers) largeError(id int) error {
	why := "the link is too slow for them, or loses too much"
	if ps.byID[id].heard && !ps.node.endpoint.knowsControl(id) {
		why = "the link loses datagrams, and that node's release cannot send or ask for them again"
	}
	return fmt.Errorf("large messages to or from node %d arrive only in part: %s", id, why)
}

// problem returns what is wrong with the first peer that matters, or nil. Readers come and go, so a
// silent one matters only if a write waits for it, or if it fell silent and no peer at all is heard.
func (ps *peers) problem() error {
	hearsAny, awaited := false, make([]bool, len(ps.byID))
	if ps.node.owner != nil {
		awaited = ps.node.owner.awaited()
	}
	for id := range ps.byID {
		hearsAny = hearsAny || ps.byID[id].heard && !ps.byID[id].silent
	}
	for id := range ps.byID {
		p, err := &ps.byID[id], ps.problemWith(id)
		onlySilent := p.silent && ps.faultOf(id) == nil
		switch {
		case err == nil:
		case awaited[id] && onlySilent:
			return fmt.Errorf("writes wait for a lease to expire: %w", err)
		case !onlySilent || ps.Members[id].Owner || p.heard && !p.left && !hearsAny:
			return err
		}
	}
	return nil
}

func (ps *peers) state(id int) PeerState {
	p := &ps.byID[id]
	s := PeerState{
		Heard: p.heard && !p.silent, Problem: ps.problemWith(id),
		Measured: ps.measured(id), Offset: p.offset.middle(), RoundTrip: ps.roundTrip(id),
	}
	if p.heard {
		s.Silent = ps.now.Steady.Sub(p.heardAt)
	}
	return s
}
