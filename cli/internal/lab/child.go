package lab

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/live"
)

// child is one process of a lab, as it sees itself.
type child struct {
	schemes []consistency.Scheme
	log     zerolog.Logger

	mu  sync.Mutex // of out
	out *json.Encoder
}

// Child carries out the orders of a lab's hub, and returns as soon as the hub has gone. The process must then exit.
func Child(in io.Reader, out io.Writer, schemes []consistency.Scheme, log zerolog.Logger) error {
	c := &child{schemes: schemes, log: log, out: json.NewEncoder(out)}
	c.send(report{})
	orders := json.NewDecoder(in)
	var first order
	err := orders.Decode(&first)
	switch {
	case err != nil:
	case first.Keep:
		err = c.keepFolder(in)
	case first.Open != nil:
		err = c.runNode(first, orders)
	default:
		err = errors.New("this command is for the processes of a lab")
	}
	if err == nil || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil
	}
	c.send(report{Failure: err.Error()})
	return err
}

func (c *child) send(r report) {
	r.Sent = time.Now().UnixNano()
	c.mu.Lock()
	defer c.mu.Unlock()
	_ = c.out.Encode(r) // it fails only if the hub has gone, which the input shows too
}

// keepFolder makes the lab's folder, and removes it when the input ends. The hub could not if it were killed.
func (c *child) keepFolder(in io.Reader) error {
	signal.Ignore(os.Interrupt, syscall.SIGTERM, syscall.SIGPIPE) // only the end of the hub ends it
	folder, err := os.MkdirTemp("", "hopcache-lab-")
	if err != nil {
		return err
	}
	c.send(report{Folder: folder})
	_, _ = io.Copy(io.Discard, in) // whatever ends it, the lab is over
	const tries, pause = 50, 20 * time.Millisecond
	for range tries {
		err = os.RemoveAll(folder)
		if err == nil {
			break
		}
		time.Sleep(pause) // a node may not have ended yet
	}
	return err
}

func (c *child) runNode(first order, orders *json.Decoder) error {
	link := newLink(c.send, first.View)
	log := c.log.With().Int("node", first.Open.ID).Logger()
	options := live.Options{Schemes: c.schemes, Log: log, Transport: link, Energy: link.joules, FirstStart: first.Open.First, Seed: first.Open.Seed}
	if first.View.At != 0 { // under plain UDP it has no position, and says so
		options.Motion = link.motion
	}
	node, err := live.Open(first.Open.Dir, first.Open.ID, options)
	if err != nil {
		return err
	}
	go func() {
		<-node.Done()
		c.send(report{Failure: node.Err().Error()})
	}()
	online := first.View.Online
	if !online {
		node.SetOnline(false)
	}
	opened := time.Now()
	for {
		var o order
		if err := orders.Decode(&o); err != nil {
			return err
		}
		due := time.Unix(0, o.Due)
		late := time.Since(due)
		if due.Before(opened) {
			late -= startTime
		}
		if late > tolerance {
			c.send(report{Late: late})
		}
		if o.View != nil {
			link.view.Store(o.View)
		}
		if o.View != nil && o.View.Online != online {
			online = o.View.Online
			node.SetOnline(online)
		}
		c.obey(o, node, link)
	}
}

func (c *child) obey(o order, node *live.Node, link *link) {
	if o.Arrival != nil {
		link.arrive(*o.Arrival)
	}
	if o.Call != nil {
		go func() { c.send(report{Reply: o.Call.makeAt(node)}) }()
	}
	if o.Status {
		c.send(report{Status: new(node.Status())})
	}
}

// makeAt needs no deadline, since the node has its own.
func (c *call) makeAt(node *live.Node) *reply {
	if c.Data != nil {
		written, err := node.Put(context.Background(), c.Key, c.Data)
		return &reply{ID: c.ID, Outcome: outcomeOf(err), Version: written.Version, Committed: written.Committed}
	}
	value, err := node.Get(context.Background(), c.Key)
	return &reply{ID: c.ID, Outcome: outcomeOf(err), Version: value.Version, Committed: value.Committed, Origin: value.Origin, Data: []byte(value.Data)}
}

// outcomeOf takes "not found" for an answer. Every key of a lab exists, so the audit will object to it.
func outcomeOf(err error) outcome {
	switch {
	case err == nil, errors.Is(err, live.ErrNotFound):
		return succeeded
	case errors.Is(err, live.ErrUnknown):
		return unknown
	}
	return failed
}
