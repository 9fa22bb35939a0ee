package scenario

import (
	"errors"
	"fmt"
	"go/token"
	"slices"
	"time"

	"github.com/goccy/go-yaml/ast"

	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/input/yamltree"
	"github.com/hopcache/hopcache/sim"
)

// FaultKind is what a fault does to its nodes.
type FaultKind string

// The kinds of fault.
const (
	// Partition cuts the nodes off from all others.
	Partition FaultKind = "partition"
	// Disconnect turns their radios off. They keep running.
	Disconnect FaultKind = "disconnect"
	// Crash stops them. They start again with nothing in memory.
	Crash FaultKind = "crash"
	// Reboot is a Crash that their caches survive, if the scheme allows for that.
	Reboot FaultKind = "reboot"
	// Deafen keeps them from hearing the others, and Mute the others from hearing them.
	Deafen FaultKind = "deafen"
	Mute   FaultKind = "mute"
	// Drain takes charge from their batteries, once.
	Drain FaultKind = "drain"
	// Lose, Delay and Duplicate befall the messages that arrive at them.
	Lose      FaultKind = "lose"
	Delay     FaultKind = "delay"
	Duplicate FaultKind = "duplicate"
)

// OfMessages reports whether the kind befalls single messages.
func (k FaultKind) OfMessages() bool { return k == Lose || k == Delay || k == Duplicate }

// The values of Fault.When.
const (
	Sends    = "sends"
	Receives = "receives"
)

// Fault is one timed failure.
type Fault struct {
	Kind  FaultKind     `key:"kind" oneof:"partition disconnect crash reboot deafen mute drain lose delay duplicate"`
	At    time.Duration `key:"at"`
	For   time.Duration `key:"for" min:"1ns"` // 0 for the rest of the run
	Nodes nodeList      `key:"nodes"`

	// Share is of the messages, or of the charge that is left. 0 stands for all.
	Share float64 `key:"share" min:"1e-9" max:"1"`
	// By is the longest that a message, or its duplicate, is held up.
	By time.Duration `key:"by" min:"1ns" max:"24h"`
	// Message is the name of the messages that it befalls or waits for. Empty stands for all.
	Message string `key:"message"`

	// When makes the fault wait from At on, but no longer than Within if that is set. It strikes
	// only the first of its nodes that sends or receives Message, Lag later.
	When   string        `key:"when" oneof:"sends receives"`
	Within time.Duration `key:"within" min:"1ns"`
	Lag    time.Duration `key:"lag"`

	// named is Nodes as the user wrote them, if any is named by its id in a movement file.
	named nameList
}

// Over returns when the fault has ended at the latest, with all that it holds up, or sim.Never.
func (f *Fault) Over() sim.Time {
	if f.For == 0 && f.Kind != Drain || f.When != "" && f.Within == 0 {
		return sim.Never
	}
	return sim.Time(f.At).Add(f.Within).Add(f.Lag).Add(f.For).Add(f.By)
}

// Faults is the value of the key faults.
type Faults []Fault

// UnmarshalText reads a YAML or JSON list.
func (f *Faults) UnmarshalText(text []byte) error {
	entries, err := parseList(text, "a list such as [{kind: crash, at: 20s, for: 5s, nodes: [3]}]")
	*f = make(Faults, len(entries))
	for i, entry := range entries {
		if err := (*f)[i].read(entry); err != nil {
			return fmt.Errorf("fault %d: %w", i+1, err)
		}
	}
	return err
}

func (f *Fault) read(entry ast.Node) error {
	mapping, ok := entry.(*ast.MappingNode)
	if !ok {
		return errors.New("expected kind, at, for and nodes, each with a value")
	}
	fields := keys.MustOf(f)
	var seen []string
	for _, pair := range mapping.Values {
		name := normalize(keyOf(pair))
		field := keyNamed(fields, name)
		if field == nil {
			return fmt.Errorf("unknown key %s%s", textfile.Quote(name), textfile.OneOf(name, namesIn(fields, "")))
		}
		set := field.Set
		if name == "nodes" {
			set = f.readNodes
		}
		if err := set(yamltree.Text(pair.Value)); err != nil {
			return err
		}
		seen = append(seen, name)
	}
	for _, required := range []string{"kind", "at", "nodes"} {
		if !slices.Contains(seen, required) {
			return fmt.Errorf("%s is missing", required)
		}
	}
	return f.checkFields()
}

// checkFields refuses a field that would have no effect.
func (f *Fault) checkFields() error {
	holds := f.Kind == Delay || f.Kind == Duplicate
	switch {
	case f.Message != "" && !token.IsIdentifier(f.Message):
		return fmt.Errorf("message: expected the name of one type of message, such as Invalidate, not %s", textfile.Quote(f.Message))
	case holds && f.By == 0:
		return fmt.Errorf("by is missing: %s needs the longest time that a message is held up", f.Kind)
	case !holds && f.By > 0:
		return fmt.Errorf("by is for delay and duplicate, not for %s", f.Kind)
	case f.Share > 0 && f.Kind != Drain && !f.Kind.OfMessages():
		return fmt.Errorf("share is for lose, delay, duplicate and drain, not for %s", f.Kind)
	case f.Kind == Drain && f.For > 0:
		return errors.New("drain takes no for: the charge does not come back")
	case f.When == "" && (f.Within > 0 || f.Lag > 0):
		return errors.New("within and lag need when: sends, or when: receives")
	case f.When == "" && f.Message != "" && !f.Kind.OfMessages():
		return fmt.Errorf("message has no effect on %s without when: sends, or when: receives", f.Kind)
	}
	return nil
}

// YAML returns the fault on one line, as a person would write it.
func (f *Fault) YAML() string { return f.format("%s: %s", YAMLValue) }

// String returns the faults as JSON, which is YAML too.
func (f Faults) String() string {
	return enclose("[]", f, func(one Fault) string { return one.format("%q: %s", jsonValue) })
}

func jsonValue(key *keys.Key) string { return string(key.JSON()) }

// format has the fields that are required or set, each in the given form, and the nodes as they were named.
func (f *Fault) format(form string, value func(*keys.Key) string) string {
	given := slices.DeleteFunc(keys.MustOf(f), func(field *keys.Key) bool {
		return field.Name != "at" && field.Name != "nodes" && field.Equal(field.Default())
	})
	return enclose("{}", given, func(field *keys.Key) string {
		if field.Name == "nodes" && f.named != nil {
			return fmt.Sprintf(form, field.Name, f.named.String())
		}
		return fmt.Sprintf(form, field.Name, value(field))
	})
}

// readNodes keeps the list as it was written if it has ids that only a movement file can have.
func (f *Fault) readNodes(text string) error {
	ids, names, err := parseNodes(text)
	if err != nil {
		return fmt.Errorf("nodes: %w", err)
	}
	f.Nodes = ids
	if names != nil {
		f.named = append(ids.names(), names...)
	}
	return nil
}
