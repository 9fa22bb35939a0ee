package farm

import "slices"

// maxAttempts is how often a run may fail, and how often it may be lost with its worker.
const maxAttempts = 3

// Queue knows which runs are still to do, and which one is next. Runs are numbers from 0.
type Queue struct {
	open      bitset // not settled in this sweep or before it
	failed    bitset // settled without a result, which may yet come late
	size      int
	remaining int

	cursor         int                    // runs below it have been handed out once
	retries        []int                  // the runs that came back
	holders        map[int]int            // how many jobs have each run that is out
	failedAttempts map[int]failedAttempts // of open runs
}

type failedAttempts struct{ failures, losses int }

// NewQueue returns a queue of the runs below size that are wanted.
func NewQueue(size int, wanted func(run int) bool) *Queue {
	q := &Queue{open: newBitset(size), failed: newBitset(size), size: size, holders: map[int]int{}, failedAttempts: map[int]failedAttempts{}}
	for run := range size {
		if wanted(run) {
			q.open.put(run, true)
			q.remaining++
		}
	}
	return q
}

// Remaining returns how many runs are not settled.
func (q *Queue) Remaining() int { return q.remaining }

// Wants reports whether a run is still to do.
func (q *Queue) Wants(run int) bool { return q.open.has(run) }

// Open returns the runs that are still to do, in order.
func (q *Queue) Open() (runs []int) {
	for run := range q.size {
		if q.open.has(run) {
			runs = append(runs, run)
		}
	}
	return runs
}

// Add takes runs that the queue has never had.
func (q *Queue) Add(runs []int) {
	for _, run := range runs {
		q.open.put(run, true)
		q.remaining++
		q.cursor = min(q.cursor, run)
	}
}

// Fail settles a run that has had its attempts elsewhere.
func (q *Queue) Fail(run int) { q.settle(run) }

// Succeed settles a run, and reports whether its result is the first.
func (q *Queue) Succeed(run int) (first bool) {
	first = q.open.has(run) || q.failed.has(run)
	q.settle(run)
	q.failed.put(run, false)
	return first
}

func (q *Queue) settle(run int) {
	if q.open.has(run) {
		q.open.put(run, false)
		q.remaining--
		delete(q.failedAttempts, run)
	}
}

func (q *Queue) free(run int) bool { return q.open.has(run) && q.holders[run] == 0 }

// returned returns the first of the runs that came back which a job may take.
func (q *Queue) returned(may func(run int) bool) (run int, ok bool) {
	q.retries = slices.DeleteFunc(q.retries, func(run int) bool { return !q.free(run) })
	i := slices.IndexFunc(q.retries, may)
	if i < 0 {
		return 0, false
	}
	return q.retries[i], true
}

// fresh returns the first run that nobody has had. It stays the first until someone holds it.
func (q *Queue) fresh() (run int, ok bool) {
	for ; q.cursor < q.size; q.cursor++ {
		if _, cameBack := q.failedAttempts[q.cursor]; q.free(q.cursor) && !cameBack {
			return q.cursor, true
		}
	}
	return 0, false
}

// suspect reports whether one more loss fails a run. It must then have a worker to itself, so that
// it is not failed for what its neighbour did.
func (q *Queue) suspect(run int) bool { return q.failedAttempts[run].losses >= maxAttempts-1 }

func (q *Queue) hold(run int) { q.holders[run]++ }

// reclaim is hold for a run that a job turns out to be working on. If it was counted as lost, it was not.
func (q *Queue) reclaim(run int) {
	if s := q.failedAttempts[run]; s.losses > 0 {
		q.failedAttempts[run] = failedAttempts{s.failures, s.losses - 1}
	}
	q.hold(run)
}

// release takes a run back from a job, with what is to be held against it. It reports whether that
// has settled the run as failed.
func (q *Queue) release(run int, blame failedAttempts) (failed bool) {
	if q.holders[run]--; q.holders[run] == 0 {
		delete(q.holders, run)
	}
	if !q.open.has(run) {
		return false
	}
	s := failedAttempts{q.failedAttempts[run].failures + blame.failures, q.failedAttempts[run].losses + blame.losses}
	if max(s.failures, s.losses) >= maxAttempts {
		q.settle(run)
		q.failed.put(run, true)
		return true
	}
	q.failedAttempts[run], q.retries = s, append(q.retries, run)
	return false
}

type bitset []uint64

func newBitset(size int) bitset { return make(bitset, (size+63)/64) }

func (b bitset) has(i int) bool { return b[i/64]>>(i%64)&1 == 1 }

func (b bitset) put(i int, on bool) {
	if b[i/64] &^= 1 << (i % 64); on {
		b[i/64] |= 1 << (i % 64)
	}
}
