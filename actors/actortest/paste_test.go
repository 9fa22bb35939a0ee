package actortest_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/fcpp"
	"github.com/hopcache/hopcache/consistency/none"
	"github.com/hopcache/hopcache/sim"
)

// flawed is a scheme whose nodes first show each message to a flaw, which may keep it from them.
type flawed struct {
	consistency.Scheme
	flaw func(*consistency.Node) (passes func(sim.Message) bool)
}

type behavior func(actors.Envelope)

func (b behavior) Receive(e actors.Envelope) { b(e) }

func (f flawed) Node(n *consistency.Node) actors.Behavior {
	sound, passes := f.Scheme.Node(n), f.flaw(n)
	return behavior(func(e actors.Envelope) {
		if passes(e.Message) {
			sound.Receive(e)
		}
	})
}

type ping struct{}

func (ping) Size() int { return 1 }

type generic[T any] struct{ ping }

// panicsAtSecond is a scheme whose nodes cannot bear a second message of a type.
func panicsAtSecond[M sim.Message]() consistency.Scheme {
	return flawed{none.New(), func(*consistency.Node) func(sim.Message) bool {
		count := 0
		return func(message sim.Message) bool {
			if _, ok := message.(M); ok {
				count++
			}
			if count == 2 {
				panic("a second one")
			}
			return true
		}
	}}
}

// forgetful is the scheme lease, whose nodes remove an invalidated copy and remember nothing.
var forgetful = flawed{fcpp.NewLease(), func(n *consistency.Node) func(sim.Message) bool {
	return func(message sim.Message) bool {
		m, invalidates := message.(fcpp.Invalidate)
		if invalidates {
			n.Cache.Remove(m.Item)
			n.Send(0, fcpp.Ack{Item: m.Item, Version: m.Version})
		}
		return !invalidates
	}
}}

// trusting is the scheme lease, whose nodes take a lease from before their crash.
var trusting = flawed{fcpp.NewLease(), func(n *consistency.Node) func(sim.Message) bool {
	return func(message sim.Message) bool {
		if m, ok := message.(fcpp.Grant); ok {
			n.Cache.Put(m.Copy)
		}
		return true
	}
}}

// deafened is a scheme whose nodes never work again after a disconnection.
var deafened = flawed{none.New(), func(*consistency.Node) func(sim.Message) bool {
	deaf := false
	return func(message sim.Message) bool {
		deaf = deaf || message == actors.Disconnected{}
		return !deaf
	}
}}

// presuming is a scheme whose nodes then write to node 5, which only a larger network has.
var presuming = flawed{none.New(), func(n *consistency.Node) func(sim.Message) bool {
	return func(message sim.Message) bool {
		if message == (actors.Disconnected{}) {
			n.Send(5, ping{})
		}
		return true
	}
}}

// readAndWrite adds its node after the point of deviation, so the lines name a node that is yet to come.
func readAndWrite(net *actortest.Network) {
	net.Node().Query(0)
	net.Advance(time.Second)
	net.Update(0)
	net.Advance(time.Second)
}

func sends(message sim.Message) func(*actortest.Network) {
	return func(net *actortest.Network) {
		net.Source().Send(net.Node(), message)
		net.Advance(time.Second)
	}
}

var pastes = []struct {
	scheme consistency.Scheme
	script func(*actortest.Network)
	want   []string // in the printed failure
}{
	{forgetful, readAndWrite, []string{`"keeps its promise"`, "Hold[fcpp.Grant]", "UntilCommit(0)"}},
	{trusting, readAndWrite, []string{`"keeps its promise"`, "[fcpp.Grant]", "CrashAfter["}},
	{deafened, readAndWrite, []string{`"queries succeed"`, "DisconnectAfter[none.Reply]", "For(1 * time.Second)"}},
	{presuming, readAndWrite, []string{"panicked", `actortest.New(t, scheme, "nodes=2")`}},
	{panicsAtSecond[ping](), sends(ping{}), []string{"a second one", "Duplicate[ping]", "For(600 * time.Millisecond)"}},
	{panicsAtSecond[generic[int]](), sends(generic[int]{}), []string{"Duplicate[sim.Message]", `Named("generic")`}},
}

const pastedFile = `package actortest_test
import (
	"testing"
	"time"
	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency/fcpp"
	"github.com/hopcache/hopcache/consistency/none"
	"github.com/hopcache/hopcache/sim"
)
`

const pastedTest = `func TestPasted%d(t *testing.T) {
	net := actortest.New(t, pastes[%[1]d].scheme, %#v...)
	%s
	pastes[%[1]d].script(net)
}
`

func TestPrintedLinesCompileAndRepeatTheFailure(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the compiler")
	}
	source, verdicts := pastedFile, []string{}
	for i, paste := range pastes {
		_, err := actortest.Search(paste.scheme, paste.script, 5000)
		failure, ok := errors.AsType[*actortest.Failure](err)
		if !ok || len(failure.Lines) > 4 {
			t.Fatalf("case %d: want a short failure, got %v", i, err)
		}
		wantText(t, err, paste.want...)
		source += fmt.Sprintf(pastedTest, i, failure.Settings, strings.Join(failure.Lines, "\n"))
		verdict, _, _ := strings.Cut(failure.Story, "\n")
		verdicts = append(verdicts, verdict)
	}
	output := runBesideThisFile(t, source)
	reports := strings.Split(output, "--- FAIL: TestPasted")[1:]
	if len(reports) != len(pastes) {
		t.Fatalf("want every test to fail:\n%s\n%s", source, output)
	}
	for i, report := range reports {
		if !strings.Contains(report, verdicts[i]) {
			t.Errorf("want %q in:\n%s", verdicts[i], report)
		}
	}
}

// runBesideThisFile returns the output of the tests in a further file of this package.
func runBesideThisFile(t *testing.T, source string) string {
	t.Helper()
	folder := t.TempDir()
	file, overlay := filepath.Join(folder, "pasted_test.go"), filepath.Join(folder, "overlay.json")
	replace, err := json.Marshal(map[string]map[string]string{"Replace": {"pasted_test.go": file}})
	if err = errors.Join(err, os.WriteFile(file, []byte(source), 0o666), os.WriteFile(overlay, replace, 0o666)); err != nil {
		t.Fatal(err)
	}
	output, _ := exec.CommandContext(t.Context(), "go", "test", "-vet=off", "-overlay", overlay, "-run", "^TestPasted", ".").CombinedOutput()
	return string(output)
}
