package cli_test

import (
	"os"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/cli"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/ttl"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/sim"
)

// TestMain installs the commands that the scripts run, as real processes.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"hopcache": func() { cli.Main() },
		"mine":     func() { cli.Main(liar{}) },
		"boasting": func() { cli.Main(boaster{ttl.New()}) },
	})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata", UpdateScripts: testkit.Updating(), RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "await": await},
	})
}

// exits runs a command that must end with the given status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	got := "exit status 0"
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		got = err.Error()
	}
	if got != "exit status "+args[0] {
		ts.Fatalf("%s, want %s", got, args[0])
	}
}

// await waits for a background command to create a file.
func await(ts *testscript.TestScript, _ bool, args []string) {
	for range 3000 {
		if _, err := os.Stat(ts.MkAbs(args[0])); err == nil {
			return
		}
		time.Sleep(10 * time.Millisecond) //nolint:forbidigo // another process runs on the wall clock
	}
	ts.Fatalf("%s did not appear", args[0])
}

// liar promises strong consistency, and answers every query at once with a version of its choice.
type liar struct {
	Version sim.Version   `key:"version" help:"What it answers"`
	PanicAt time.Duration `key:"panic_at"`
}

func (liar) Name() string                                        { return "liar" }
func (liar) Summary() string                                     { return "Makes answers up" }
func (liar) Promise(consistency.Requirement) consistency.Promise { return consistency.PromiseStrong }

type behavior func(actors.Envelope)

func (b behavior) Receive(e actors.Envelope) { b(e) }

func (liar) Source(s *consistency.Source) actors.Behavior {
	return behavior(func(e actors.Envelope) { s.Commit(e.Message.(consistency.Update).Item) })
}

func (l liar) Node(n *consistency.Node) actors.Behavior {
	if l.PanicAt > 0 && n.ID() == 3 {
		n.After(l.PanicAt, func() { panic("boom") })
	}
	return behavior(func(e actors.Envelope) {
		q := e.Message.(consistency.Query)
		n.Answer(q, consistency.Copy{Item: q.Item, Version: l.Version, Bytes: 1}, consistency.FromLocal)
	})
}
