package radio

import "github.com/hopcache/hopcache/sim"

// queueLimit is the frames that a node holds, the one that it is trying to send included.
const queueLimit = 50

// queue is a list of frames. Its entries come from a pool that all nodes share, so that memory
// follows the frames that wait now and not each node's longest queue.
type queue[P any] struct {
	first, last *entry[P]
	length      int
}

type entry[P any] struct {
	Frame[P]
	next *entry[P]
	deferral
}

func (q *queue[P]) pushBack(e *entry[P]) {
	e.next = nil
	if q.first == nil {
		q.first = e
	} else {
		q.last.next = e
	}
	q.last = e
	q.length++
}

func (q *queue[P]) pushFront(e *entry[P]) {
	if q.first == nil {
		q.last = e
	}
	q.first, e.next = e, q.first
	q.length++
}

// pop removes and returns the first entry, or nil.
func (q *queue[P]) pop() *entry[P] {
	e := q.first
	if e != nil {
		q.first = e.next
		q.length--
	}
	return e
}

// extract moves the chosen entries to a queue of their own.
func (q *queue[P]) extract(chosen func(*entry[P]) bool) (taken queue[P]) {
	for range q.length {
		e := q.pop()
		if chosen(e) {
			taken.pushBack(e)
		} else {
			q.pushBack(e)
		}
	}
	return taken
}

// find returns the first entry that is chosen, or nil.
func (q *queue[P]) find(chosen func(*entry[P]) bool) *entry[P] {
	e := q.first
	for e != nil && !chosen(e) {
		e = e.next
	}
	return e
}

// firstFor returns the first entry that an announcement to this addressee would be for, or nil.
func (q *queue[P]) firstFor(to sim.NodeID) *entry[P] {
	return q.find(func(e *entry[P]) bool { return e.To == to && e.Timing == sim.Announced })
}

// take removes and returns the first entry that is chosen, or nil.
func (q *queue[P]) take(chosen func(*entry[P]) bool) *entry[P] {
	first := q.find(chosen)
	if first != nil {
		q.extract(func(e *entry[P]) bool { return e == first })
	}
	return first
}
