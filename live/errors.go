package live

import (
	"errors"

	"github.com/hopcache/hopcache/internal/live/core"
)

// The errors of calls. One error can be several of them: a timeout is also its likely cause, such as ErrSecret.
var (
	// ErrUnknown is a write that may have taken effect, or may yet, though at most once. A write
	// that fails with any other error has not, and never will.
	ErrUnknown = core.ErrUnknown
	// ErrTimeout is a call that got no answer by the cluster's timeout, or by its context's deadline.
	ErrTimeout = core.ErrTimeout
	// ErrNotCached is a get with OnlyCached for which the node has no copy.
	ErrNotCached = core.ErrNotCached
	// ErrNotFound is a key that was never put, or has been deleted.
	ErrNotFound = core.ErrNotFound
	// ErrNoNode is a node that the cluster does not have, or that cannot play the part.
	ErrNoNode = core.ErrNoNode
	// ErrKey is a key that is not OWNER/NAME, or a write with too many conditions.
	ErrKey = core.ErrKey
	// ErrCondition is a write whose Condition did not hold.
	ErrCondition = core.ErrCondition
	// ErrTooLarge is a value over MaxValue.
	ErrTooLarge = core.ErrTooLarge
	// ErrBusy is a call that was refused at once: 1,024 misses are queued for its owner, or too many writes wait.
	ErrBusy = core.ErrBusy
	// ErrDisk is an owner that cannot write its store, as when its disk is full. Gets go on.
	ErrDisk = core.ErrDisk
	// ErrClock is a clock that is more than ε from the owner's, or behind the last write of its own store.
	ErrClock = core.ErrClock
	// ErrClosed is a node that has stopped.
	ErrClosed = core.ErrClosed
)

// The errors of a cluster that is not set up well.
var (
	// ErrSecret is a peer with another secret.
	ErrSecret = core.ErrSecret
	// ErrMismatch is a peer with another cluster id, scheme or parameters.
	ErrMismatch = core.ErrMismatch
	// ErrStoreLost is a store that is missing, damaged, or of another node.
	ErrStoreLost = core.ErrStoreLost
	// ErrStoreRestored is a store that has been replaced by an older copy.
	ErrStoreRestored = core.ErrStoreRestored
	// ErrScheme is a scheme that cannot run on live nodes. The error says why.
	ErrScheme = core.ErrScheme
	// ErrConfig is a Spec, a cluster's file or a secret that is not valid.
	ErrConfig = errors.New("the cluster's configuration is not valid")
)

// configError is an ErrConfig whose text is only that of its cause.
type configError struct{ error }

func (e configError) Unwrap() []error { return []error{e.error, ErrConfig} }

func asConfigError(err error) error {
	if err == nil {
		return nil
	}
	return configError{err}
}
