package core

import (
	"errors"
	"fmt"

	"github.com/hopcache/hopcache/internal/live/wire"
)

// Package live exports these errors, and says when each is returned.
var (
	ErrUnknown       = errors.New("the write may or may not take effect")
	ErrTimeout       = errors.New("no answer in time")
	ErrNotCached     = errors.New("this node has no copy that it may give")
	ErrNotFound      = errors.New("no such key")
	ErrNoNode        = errors.New("no such node")
	ErrKey           = errors.New("not a valid key")
	ErrCondition     = errors.New("the condition does not hold")
	ErrTooLarge      = errors.New("too large")
	ErrBusy          = errors.New("too many calls are waiting")
	ErrDisk          = errors.New("the owner cannot write its store")
	ErrClock         = errors.New("a clock is off by more than epsilon")
	ErrClosed        = errors.New("the node has stopped")
	ErrSecret        = errors.New("the nodes have different secrets")
	ErrMismatch      = errors.New("the nodes differ in cluster id, scheme, parameters or release")
	ErrStoreLost     = errors.New("the store is lost")
	ErrStoreRestored = errors.New("the store is an older copy")
	ErrScheme        = errors.New("the scheme cannot run on live nodes")
)

// ErrUnsure is a Store that cannot tell whether it has saved.
var ErrUnsure = errors.New("the change may or may not be on the disk")

// StartOver is the advice for a lost or restored store.
const StartOver = "versions would repeat, so put the latest store back, or make a new cluster with the commands dump and init --from"

// Misplaced returns an ErrStoreLost that does not call the store lost, since it may well be whole.
func Misplaced(format string, args ...any) error { return misplaced(fmt.Sprintf(format, args...)) }

type misplaced string

func (m misplaced) Error() string { return string(m) }
func (misplaced) Unwrap() error   { return ErrStoreLost }

// errorOfCause has the causes that are a sign of a peer's lasting fault.
var errorOfCause = map[wire.Cause]error{
	wire.OtherSecret: ErrSecret, wire.OtherCluster: ErrMismatch, wire.OtherParameters: ErrMismatch,
	wire.FromTheFuture: ErrClock, wire.RestoredStore: ErrStoreRestored,
}

func badName(name string) error {
	return fmt.Errorf("%w: a name has 1 to %d bytes, not %d", ErrKey, wire.MaxName, len(name))
}

func errorOfEntry(e *wire.Entry) error {
	if e.Exists {
		return nil
	}
	return ErrNotFound
}

func errorOfVerdict(v wire.Verdict) error {
	switch v {
	case wire.Created, wire.Changed:
		return nil
	case wire.NotFound:
		return ErrNotFound
	case wire.ConditionFailed:
		return ErrCondition
	case wire.SlotFull:
		return fmt.Errorf("%w: the keys whose names hash alike have filled their slot; choose another name", ErrTooLarge)
	case wire.Busy:
		return fmt.Errorf("%w: the owner has %d writes of this key to commit, or too many in all", ErrBusy, maxKeyWrites)
	case wire.DiskFailed:
		return fmt.Errorf("%w: its disk may be full", ErrDisk)
	case wire.Stuck:
		return fmt.Errorf("%w: %w: its disk may be full; it has the write, and will try again", ErrUnknown, ErrDisk)
	case wire.ClockAhead:
		return fmt.Errorf("%w: the owner's is ahead of all that it hears", ErrClock)
	default:
		return fmt.Errorf("%w: the owner's verdict is %d", ErrUnknown, v)
	}
}

// A host's method cannot return an error to the behaviour that called it, so it panics with one of these.
type (
	// fatal stops the node for good.
	fatal struct{ error }
	// failedCommit ends the source, which takes the commit for done.
	failedCommit struct{ error }
)
