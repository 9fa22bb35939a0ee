package farm

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/google/go-cmp/cmp"
	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/experiment/internal/grid"
	"github.com/hopcache/hopcache/experiment/internal/link"
	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/experiment/internal/wire"
	"github.com/hopcache/hopcache/internal/run/schemes"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// script plays workers to a coordinator, message by message. Runs are named by their seed.
type script struct {
	*testing.T
	system  *actor.ActorSystem
	pid     *actor.PID
	point   string
	answers chan any
	tickets map[string]string
	stored  chan string
}

// The script is the actor.Process of every worker.
func (s *script) SendUserMessage(_ *actor.PID, m any) { s.answers <- actor.UnwrapEnvelopeMessage(m) }
func (*script) SendSystemMessage(*actor.PID, any)     {}
func (*script) Stop(*actor.PID)                       {}

func newScript(t *testing.T, seeds int) *script {
	t.Helper()
	base, err := schemes.Defaults(nil)
	must(t, err)
	design := grid.New(base)
	must(t, design.SetSeeds(seeds))
	g, err := design.Expand(t.Context())
	must(t, err)
	s := &script{
		T: t, system: link.NewSystem(zerolog.Nop()), point: g.Points[0].ID,
		answers: make(chan any, 16), tickets: map[string]string{}, stored: make(chan string, 16),
	}
	s.system.ProcessRegistry.RegisterAddressResolver(func(*actor.PID) (actor.Process, bool) { return s, true })
	c := &coordinator{ending: newEnding(), ctx: t.Context(), members: map[string]*member{}, Sweep: Sweep{
		Grid: g, Queue: NewQueue(seeds, func(int) bool { return true }), Timeout: time.Hour, Watch: func(Status) {}, Log: zerolog.Nop(),
		Store: func(_ context.Context, runs []store.Run) error {
			for _, run := range runs {
				s.stored <- fmt.Sprint(run.Seed, " ", run.Status())
			}
			return nil
		},
	}}
	s.pid = s.system.Root.Spawn(actor.PropsFromFunc(c.receive))
	t.Cleanup(func() { s.system.Root.Send(s.pid, stored{context.Canceled}) })
	return s
}

func (s *script) run(seed int64) *wire.Run { return &wire.Run{Point: s.point, Seed: seed} }

func (s *script) result(seed int64) *wire.Outcome {
	return &wire.Outcome{Run: s.run(seed), Result: []byte("{}")}
}

// pull expects a lease of this seed in answer, or none for 0.
func (s *script) pull(worker string, p *wire.Pull, want int64) {
	s.Helper()
	p.Ticket = s.tickets[worker]
	s.system.Root.RequestWithCustomSender(s.pid, p, actor.NewPID(worker, "worker"))
	var got int64
	switch answer := (<-s.answers).(type) {
	case *wire.Welcome:
		s.tickets[worker] = answer.Ticket
	case *wire.Lease:
		got = answer.Task.Run.Seed
	}
	if got != want {
		s.Fatalf("%s was leased seed %d, want %d", worker, got, want)
	}
}

func (s *script) join(worker string) {
	s.Helper()
	s.pull(worker, &wire.Pull{}, 0)
}

func (s *script) lose(worker string) {
	s.system.Root.Send(s.pid, &actor.Terminated{Who: actor.NewPID(worker, "worker")})
}

func (s *script) expectStored(want ...string) {
	s.Helper()
	got := make([]string, len(want))
	for i := range got {
		got[i] = <-s.stored
	}
	if diff := cmp.Diff(want, got); diff != "" {
		s.Fatal(diff)
	}
}

func TestMessagesMayBeLostOrComeTwice(t *testing.T) {
	s := newScript(t, 4)
	s.join("a")
	s.pull("a", &wire.Pull{}, 1)
	s.pull("a", &wire.Pull{}, 1) // the Lease was lost
	for range maxAttempts {      // one failure, however often it is told
		s.pull("a", &wire.Pull{Turn: 1, Outcome: &wire.Outcome{Run: s.run(1), Failure: "once"}}, 1)
	}
	s.pull("a", &wire.Pull{Turn: 2, Outcome: s.result(1)}, 2)
	s.pull("a", &wire.Pull{Turn: 2, Outcome: s.result(1)}, 2)
	s.pull("a", &wire.Pull{Turn: 1}, 0) // overtaken
	s.pull("a", &wire.Pull{Turn: 3, Outcome: s.result(2)}, 3)
	s.expectStored("1 done", "2 done")
}

func TestWorkerThatCannotBeReachedCostsNoAttempt(t *testing.T) {
	s := newScript(t, 1)
	for range 2 * maxAttempts {
		s.join("a")
		delete(s.tickets, "a")
		s.join("a")
		s.lose("a")
	}
	s.join("b")
	s.pull("b", &wire.Pull{}, 1)
}

func TestWorkerThatOnlySeemedDeadKeepsItsRun(t *testing.T) {
	s := newScript(t, 3)
	s.join("a")
	s.pull("a", &wire.Pull{}, 1)
	for range 2 * maxAttempts {
		s.lose("a")
		s.join("a")
		s.pull("a", &wire.Pull{Running: s.run(1)}, 0)
	}
	s.pull("a", &wire.Pull{Job: 1}, 2)
	s.pull("a", &wire.Pull{Turn: 1, Outcome: s.result(1)}, 3)
	s.expectStored("1 done")
}

func TestNewCoordinatorTakesOverWhatWorkersHave(t *testing.T) {
	s := newScript(t, 4)
	s.join("a")
	s.pull("a", &wire.Pull{Job: 0, Turn: 7, Running: s.run(1)}, 0)
	s.pull("a", &wire.Pull{Job: 1, Turn: 9, Outcome: s.result(2)}, 3)
	s.pull("a", &wire.Pull{Job: 2, Turn: 9, Outcome: s.result(99)}, 4) // of another experiment
	s.pull("a", &wire.Pull{Job: 0, Turn: 8, Outcome: s.result(1)}, 0)
	s.expectStored("2 done", "1 done")
}

func TestSuspectRunsAloneAndALateResultClearsIt(t *testing.T) {
	s := newScript(t, 3)
	for _, worker := range []string{"a", "b"} {
		s.join(worker)
		s.pull(worker, &wire.Pull{}, 1)
		s.lose(worker)
	}
	s.join("c")
	s.pull("c", &wire.Pull{}, 1)
	s.pull("c", &wire.Pull{Job: 1}, 0)
	s.lose("c")
	s.expectStored("1 failed")
	s.join("a")
	s.pull("a", &wire.Pull{Turn: 1, Outcome: s.result(1)}, 2)
	s.expectStored("1 done")
}

func TestCopiesKeepTheirNamesAndStayTogether(t *testing.T) {
	folder, server := t.TempDir(), fileServer{}
	task := &wire.Task{Settings: []*wire.Setting{{Key: "nodes", Value: "3"}, {Key: "mobility.file", Value: filepath.Join(folder, "city.movements")}}}
	for _, name := range []string{"city.movements", "city.params"} {
		path := filepath.Join(folder, name)
		must(t, os.WriteFile(path, []byte(name), 0o600))
		file, err := grid.Describe(path)
		must(t, err)
		server[file.Sha256], task.Files = file, append(task.Files, file)
	}
	root := link.NewSystem(zerolog.Nop()).Root
	cache := &fileCache{root: root, server: root.Spawn(actor.PropsFromFunc(server.receive)), log: zerolog.Nop(), hashes: map[string]string{}}
	defer cache.remove()
	provided, err := cache.provide(t.Context(), task)
	if must(t, err); provided.Settings[1].Copy != "" {
		t.Errorf("a file that is at hand was copied to %s", provided.Settings[1].Copy)
	}

	cache.hashes[task.Files[1].Path] = "" // this machine lacks the companion
	provided, err = cache.provide(t.Context(), task)
	must(t, err)
	for _, name := range []string{"city.movements", "city.params"} {
		if content, err := os.ReadFile(filepath.Join(filepath.Dir(provided.Settings[1].Copy), name)); string(content) != name {
			t.Errorf("the copy of %s has %q (%v)", name, content, err)
		}
	}
	if _, err := server.read(&wire.Fetch{Sha256: task.Files[0].Path}); err == nil {
		t.Error("a file was served by its path")
	}
}

func (s *script) failure(seed int64) *wire.Outcome {
	return &wire.Outcome{Run: s.run(seed), Failure: "sick"}
}

func TestFailedRunGoesToAnotherAndTheSickRest(t *testing.T) {
	s := newScript(t, 9)
	s.join("sound")
	s.pull("sound", &wire.Pull{}, 1)
	s.join("sick")
	s.pull("sick", &wire.Pull{}, 2)
	s.pull("sick", &wire.Pull{Turn: 1, Outcome: s.failure(2)}, 3)
	s.pull("sick", &wire.Pull{Turn: 2, Outcome: s.failure(3)}, 4)
	s.pull("sick", &wire.Pull{Turn: 3, Outcome: s.failure(4)}, 0) // until it is known whose fault these are
	s.pull("sound", &wire.Pull{Turn: 1, Outcome: s.result(1)}, 2)
	s.join("untried")
	s.pull("untried", &wire.Pull{}, 5) // a second attempt is for one that has shown itself sound
	s.pull("sound", &wire.Pull{Turn: 2, Outcome: s.result(2)}, 3)
	s.pull("sound", &wire.Pull{Turn: 3, Outcome: s.result(3)}, 4)
	s.pull("sick", &wire.Pull{Turn: 3}, 0)
	s.lose("sound")
	s.lose("untried")
	s.pull("sick", &wire.Pull{Turn: 3}, 4) // nobody else is left
}

func TestRunsThatFailEverywhereRestNobody(t *testing.T) {
	s := newScript(t, 5)
	s.join("a")
	s.join("b")
	s.pull("b", &wire.Pull{Running: s.run(99)}, 0)
	s.pull("a", &wire.Pull{}, 1)
	for seed := int64(1); seed <= 4; seed++ {
		s.pull("a", &wire.Pull{Turn: 2 * seed, Outcome: s.failure(seed)}, seed+1)
		s.pull("b", &wire.Pull{Turn: 3 * seed}, seed)
		s.pull("b", &wire.Pull{Turn: 3*seed + 1, Outcome: s.failure(seed)}, seed)
		s.pull("b", &wire.Pull{Turn: 3*seed + 2, Outcome: s.failure(seed), Running: s.run(99)}, 0)
		s.expectStored(fmt.Sprint(seed, " failed"))
	}
}

func TestFailuresOfRunsThatAreDoneKeepNobodyIdle(t *testing.T) {
	s := newScript(t, 9)
	s.join("a")
	s.join("b")
	for seed := int64(1); seed <= maxCharges; seed++ {
		s.pull("a", &wire.Pull{Turn: 2 * seed, Running: s.run(seed)}, 0)
		s.pull("b", &wire.Pull{Turn: seed, Outcome: s.result(seed), Running: s.run(99)}, 0)
		s.pull("a", &wire.Pull{Turn: 2*seed + 1, Outcome: s.failure(seed)}, seed+1)
	}
}
