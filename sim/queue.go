package sim

// queue is a heap with four children a node. It is written out because container/heap would box
// every entry, and compare through an interface.
type queue []entry

const arity = 4

type entry struct {
	at    Time
	order uint64 // origin, then the origin's counter
	event *Event
}

func (a *entry) before(b *entry) bool {
	return a.at < b.at || a.at == b.at && a.order < b.order
}

// put adds e, or moves it if its event is queued already.
func (q *queue) put(e entry) {
	i := e.event.slot - 1
	if i < 0 {
		i = len(*q)
		*q = append(*q, e)
	}
	q.settle(i, e)
}

func (q *queue) remove(i int) {
	entries := *q
	entries[i].event.slot = 0
	last := len(entries) - 1
	moved := entries[last]
	entries[last] = entry{}
	*q = entries[:last]
	if i < last {
		q.settle(i, moved)
	}
}

// settle moves the hole at i up or down to where e belongs, and stores e there.
func (q *queue) settle(i int, e entry) {
	entries := *q
	for i > 0 && e.before(&entries[(i-1)/arity]) {
		parent := (i - 1) / arity
		q.store(i, entries[parent])
		i = parent
	}
	for first := arity*i + 1; first < len(entries); first = arity*i + 1 {
		least := first
		for child := first + 1; child < min(first+arity, len(entries)); child++ {
			if entries[child].before(&entries[least]) {
				least = child
			}
		}
		if !entries[least].before(&e) {
			break
		}
		q.store(i, entries[least])
		i = least
	}
	q.store(i, e)
}

func (q *queue) store(i int, e entry) {
	(*q)[i] = e
	e.event.slot = i + 1
}
