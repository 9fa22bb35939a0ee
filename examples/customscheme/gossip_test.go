package main

import (
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency"
)

func TestNeighbourKeepsWhatWasShared(t *testing.T) {
	net := actortest.New(t, gossip{Lifetime: time.Second})
	a, b := net.Node(), net.Node()

	a.Query(4)
	actortest.Expect[Share](b)

	if answer := b.Query(4).ExpectAnswer(); answer.From != consistency.FromLocal {
		t.Errorf("answer from %s, want local", answer.From)
	}
}
