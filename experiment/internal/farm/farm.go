// Package farm hands the runs of a grid from a coordinator actor to worker actors, and stores what
// comes back. The jobs of the sweep's own process are a worker like any other.
//
// No message is trusted to arrive. On every beat a worker repeats what each of its jobs is doing,
// so a coordinator that was restarted, or took the worker for dead, learns all that it needs.
package farm

import (
	"fmt"
	"runtime/debug"
	"time"

	"github.com/asynkron/protoactor-go/actor"
)

// beat is how often a worker speaks. Silence is counted in beats and not by the clock, so that a
// process that was itself suspended does not blame its peers.
const beat = 500 * time.Millisecond

func beats(d time.Duration) int { return max(2, int(d/beat)) }

// The names of the coordinator's actors.
const (
	coordinatorName = "coordinator"
	filesName       = "files"
)

// Messages that an actor's own process sends it.
type (
	tick      struct{}
	interrupt struct{}
)

func scheduleTick(ctx actor.Context) {
	root, self := ctx.ActorSystem().Root, ctx.Self()
	time.AfterFunc(beat, func() { root.Send(self, tick{}) }) //nolint:forbidigo // it decides who does a run, not its result
}

// ending is how an actor's work ended. The first cause counts.
type ending struct {
	over bool
	err  error
	done chan struct{}
}

func newEnding() ending { return ending{done: make(chan struct{})} }

func (e *ending) end(err error) {
	if !e.over {
		e.over, e.err = true, err
		close(e.done)
	}
}

// wait returns the cause.
func (e *ending) wait() error {
	<-e.done
	return e.err
}

// recover ends the work after a panic. A supervisor would restart the actor, which would go on
// with its books in doubt.
func (e *ending) recover() {
	if value := recover(); value != nil {
		e.end(fmt.Errorf("internal error: %v\n%s", value, debug.Stack()))
	}
}
