// Package sim is the ground that a simulation stands on: virtual time, random streams,
// and the few names that every layer shares.
package sim

import (
	"reflect"
	"strings"
)

// NodeID names a device. Ids count from 0, and the sources come first.
type NodeID int32

// Nobody stands where there is no single node: the addressee of a broadcast, the head of a node
// without a cluster, the origin of an event that the world itself causes.
const Nobody NodeID = -1

// Item names a data item. Items count from 0.
type Item int32

// Version counts the committed updates of an item. Every item starts at version 0.
type Version int32

// NoVersion is below every version, and says that a node has no copy.
const NoVersion Version = -1

// Message is plain data that one device sends to another. Receivers share the value that was
// sent, so neither side may change it, or a slice in it, afterwards.
//
// A message that has the method CarriesItem() bool counts as data when that returns true. All
// others count as control traffic. One that has the method Unwrap() Message only wraps another,
// and is named and counted as that one.
type Message interface {
	// Size is the payload in bytes. The network adds its own headers.
	Size() int
}

// Unwrap returns the message that m wraps, or else m.
func Unwrap(m Message) Message {
	if wrapper, ok := m.(interface{ Unwrap() Message }); ok {
		return wrapper.Unwrap()
	}
	return m
}

// CarriesItem reports whether m counts as data rather than as control traffic.
func CarriesItem(m Message) bool {
	carrier, ok := Unwrap(m).(interface{ CarriesItem() bool })
	return ok && carrier.CarriesItem()
}

// MessageName is the name of m's type, under which results and traces list it.
func MessageName(m Message) string {
	t := reflect.TypeOf(Unwrap(m))
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	name, _, _ := strings.Cut(t.Name(), "[")
	return name
}
