package actortest

import (
	"fmt"
	"strings"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/narrate"
)

// Explore runs a script again and again, and lets things go wrong: a message is lost, held or
// duplicated, or its receiver is crashed, cut off or disconnected. It tries each of these for every
// message but hellos, and then 5,000 random combinations, which the key seed chooses. Every run has
// [Network.Peek] and ends with [Network.Judge].
//
// A failure is shrunk, and printed as lines to paste into a plain test. A pass logs what was tried.
//
// The script must do the same each time. Its expectations must be met when nothing goes wrong. In
// other runs one that is not met only ends the script, since a crashed node owes nobody an answer.
// The settings are those of [New].
func Explore(t T, scheme consistency.Scheme, script func(*Network), settings ...string) {
	t.Helper()
	const combinations = 5000
	s := &search{scheme: scheme, script: script}
	test, logs := t.(interface {
		Logf(format string, args ...any)
		Failed() bool
	})
	if logs && !test.Failed() {
		s.testFailed = test.Failed
	}
	defer func() {
		t.Helper()
		if logs && s.inScript {
			test.Logf("the script itself failed, with these lines in place of net.Deviate():\n\n%s", indent(s.current.lines(s.function())))
		}
	}()
	if err := s.explore(combinations, settings); err != nil {
		t.Fatalf("%v", err)
	} else if logs {
		test.Logf("%v", s.tried)
	}
}

// Search is [Explore] outside a test, or with another number of random combinations. The error is a
// *[Failure], or is about the script or the settings.
func Search(scheme consistency.Scheme, script func(*Network), combinations int, settings ...string) (Tried, error) {
	s := &search{scheme: scheme, script: script}
	err := s.explore(combinations, settings)
	return s.tried, err
}

// Deviate marks the point of a script from which [Explore] lets things go wrong. Without it, that is
// the start. It does nothing in a plain test, or a second time.
func (n *Network) Deviate() {
	if begin := n.onDeviate; begin != nil {
		n.onDeviate = nil
		begin()
	}
}

// Tried is what a search has covered.
type Tried struct {
	// Messages arrive when nothing goes wrong, hellos aside. Singles is the runs in which something befell one.
	Messages, Singles, Combinations int
	// CutShort counts the runs in which an expectation of the script was not met.
	CutShort int
	// Promise is the scheme's. Only a strong or a delta one is judged.
	Promise consistency.Promise
}

func (t Tried) String() string {
	text := fmt.Sprintf("no failure in %s of %s, and %s", narrate.Count(t.Singles, "single deviation"),
		narrate.Count(t.Messages, "message"), narrate.Count(t.Combinations, "random combination"))
	if t.CutShort > 0 {
		text += fmt.Sprintf("; an unmet expectation ended the script early in %d of these runs", t.CutShort)
	}
	if t.Promise != consistency.PromiseStrong && t.Promise != consistency.PromiseDelta {
		text += fmt.Sprintf("; staleness was not judged, since the promise is %s", t.Promise)
	}
	return text + ". Other schedules may still fail"
}

// Failure is a shrunk schedule under which a script fails.
type Failure struct {
	// Property is what the scheme lacks, by its name in docs/checking.md.
	Property string
	// Lines make a plain test fail, if they stand in place of the script's call of Deviate.
	Lines []string
	// Settings are those that the plain test must pass to New.
	Settings []string
	// Story is what that test prints.
	Story string
}

func (f *Failure) Error() string {
	verdict, story, _ := strings.Cut(f.Story, "\n")
	var arguments strings.Builder
	for _, setting := range f.Settings {
		fmt.Fprintf(&arguments, ", %q", setting)
	}
	return fmt.Sprintf("%s\n\nTo repeat it, begin a plain test with net := actortest.New(t, scheme%s).\n"+
		"Add the script, with these lines in place of net.Deviate(), or first if it has none:\n\n%s%s",
		verdict, &arguments, indent(f.Lines), story)
}

func indent(lines []string) string { return "\t" + strings.Join(lines, "\n\t") + "\n" }
