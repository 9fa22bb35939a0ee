package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hopcache/hopcache/check"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/run/hunt"
	"github.com/hopcache/hopcache/internal/run/narrate"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/live"
	"github.com/hopcache/hopcache/sim"
)

// checkup is one invocation of check.
type checkup struct {
	*app
	names    []string
	recovery string
	offset   string
	folder   string
	options  check.Options
}

// checked is the outcome for one scheme.
type checked struct {
	*check.Report
	// File holds the scenario of the failure.
	File string `json:"file,omitempty"`
}

type checkResults []checked

// String is empty, because each scheme's line is printed as soon as it is known.
func (checkResults) String() string { return "" }

func (a *app) checkCommand() *cobra.Command {
	c := &checkup{app: a}
	cmd := &cobra.Command{
		Use:   "check [--scheme NAME] [--seeds N]",
		Short: "Hunt for broken promises with random faults",
		Long: "Hunt for broken promises with random faults.\n\nEach seed draws a small scenario and a schedule of faults. " +
			"A failure is shrunk, saved as a scenario that run replays, and ends the command with status 1.\n\n" +
			"With --live the scheme runs as on live nodes, with real bytes, and with clocks that differ and drift. The seed then replays a failure.",
		Example: "  " + a.name + " check\n  " + a.name + " check --scheme appc --seeds 10000 --set consistency.level=strong",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return c.run(cmd.Context()) },
	}
	a.addJSONFlag(cmd)
	flags := cmd.Flags()
	flags.StringSliceVar(&c.names, "scheme", nil, "the `NAMES` to check, with commas; all if left out")
	flags.IntVar(&c.options.Seeds, "seeds", 200, "runs for each scheme")
	flags.Int64Var(&c.options.FirstSeed, "first-seed", 1, "the seed to count up from")
	flags.IntVar(&c.options.Jobs, "jobs", 0, "runs at once; 0 is one for each core")
	flags.StringArrayVar(&a.sets, "set", nil, "fix one scenario key in every run, as `KEY=VALUE`; may be repeated")
	flags.StringVar(&c.recovery, "recovery", sim.Time(hunt.DefaultRecovery).String(), "the `TIME` that a scheme has to work again after the faults")
	flags.StringVar(&c.folder, "out", ".", "the `FOLDER` for the scenarios of failures")
	flags.BoolVar(&c.options.Live, "live", false, "check live nodes, whose clocks differ and drift; --set can then fix epsilon")
	flags.StringVar(&c.offset, "clock-offset", "", "the most `TIME` by which clocks differ; implies --live, where it is otherwise epsilon")
	return cmd
}

func (c *checkup) readOffset() (err error) {
	if c.offset == "" {
		return nil
	}
	c.options.Live = true
	c.options.ClockOffset, err = keys.Duration(c.offset)
	switch {
	case err != nil:
		return badInput("--clock-offset: %w", err)
	case c.options.ClockOffset == 0:
		return badInput("--clock-offset must be above 0")
	}
	return nil
}

// scenario leaves out epsilon, which only live nodes have.
func (c *checkup) scenario() (*experiment.Scenario, error) {
	s, err := experiment.Load("", c.extra...)
	if err != nil {
		return nil, err
	}
	sets := c.sets
	if c.options.Live {
		_, sets = keys.Take(sets, "epsilon")
	}
	return s, s.Set(sets...)
}

func (c *checkup) run(ctx context.Context) error {
	var err error
	switch c.options.Recovery, err = keys.Duration(c.recovery); {
	case err != nil:
		return badInput("--recovery: %w", err)
	case c.options.Recovery == 0:
		return badInput("--recovery must be above 0")
	case c.options.FirstSeed < 1:
		return badInput("--first-seed must be at least 1, not %d", c.options.FirstSeed)
	case !isFile(c.folder + string(filepath.Separator)):
		return badInput("--out: %s is no folder", c.folder)
	}
	if err := c.readOffset(); err != nil {
		return err
	}
	s, err := c.scenario()
	if err != nil {
		return err
	}
	all := len(c.names) == 0
	schemes, err := c.choose(s)
	if err != nil {
		return err
	}
	var results checkResults
	var failed []string
	for _, scheme := range schemes {
		result, err := c.check(ctx, scheme, c.settingsFor(s, scheme.Name()))
		if all && errors.Is(err, live.ErrScheme) {
			fmt.Fprintf(c.stderr, "%-13s left out: %v\n", scheme.Name(), err)
			continue
		} else if err != nil {
			return err
		}
		if results = append(results, result); result.Failure != nil {
			failed = append(failed, scheme.Name())
		}
	}
	if err := c.print(results); err != nil || failed == nil {
		return err
	}
	return fmt.Errorf("the check failed for %s", strings.Join(failed, ", "))
}

// choose returns the schemes with their default parameters, so that a saved scenario names every change.
func (c *checkup) choose(s *experiment.Scenario) (schemes []consistency.Scheme, err error) {
	if len(c.names) == 0 {
		for _, info := range s.Schemes() {
			c.names = append(c.names, info.Name)
		}
	}
	plain, err := experiment.Load("", c.extra...)
	if err != nil {
		return nil, err
	}
	declarations := slices.DeleteFunc(slices.Clone(c.sets), func(set string) bool { return !scenario.DeclaresVariants(set) })
	if err := plain.Set(declarations...); err != nil {
		return nil, err
	}
	for _, name := range c.names {
		if err := plain.Set("scheme=" + name); err != nil {
			return nil, err
		}
		schemes = append(schemes, plain.Scheme())
	}
	return schemes, nil
}

// settingsFor leaves out the parameters that only other schemes have, and the variants, which choose has made.
func (c *checkup) settingsFor(s *experiment.Scenario, name string) []string {
	own := map[string]bool{}
	for _, info := range s.Schemes() {
		for _, p := range info.Parameters {
			own[p.Key] = own[p.Key] || info.Name == name
		}
	}
	return slices.DeleteFunc(slices.Clone(c.sets), func(set string) bool {
		key, _, _ := strings.Cut(set, "=")
		has, isParameter := own[strings.ToLower(strings.TrimSpace(key))]
		return isParameter && !has || scenario.DeclaresVariants(set)
	})
}

func (c *checkup) check(ctx context.Context, scheme consistency.Scheme, settings []string) (checked, error) {
	options, wipe := c.options, func() {}
	options.Settings = settings
	if isTerminal(c.stderr) {
		options.Progress = func(seeds int) { fmt.Fprintf(c.stderr, "\r%s: %d of %d seeds", scheme.Name(), seeds, options.Seeds) }
		wipe = func() { fmt.Fprintf(c.stderr, "\r%*s\r", len(scheme.Name())+50, "") }
	}
	report, err := check.Scheme(ctx, scheme, options)
	if wipe(); err != nil {
		if ctx.Err() == nil {
			err = &experiment.InputError{Err: err}
		}
		return checked{}, err
	}
	result := checked{Report: report}
	if report.Failure != nil && !options.Live {
		result.File, err = c.save(report)
	}
	if !c.json {
		_, failure := io.WriteString(c.stdout, c.describe(result))
		err = errors.Join(err, failure)
	}
	return result, err
}

func (c *checkup) save(r *check.Report) (string, error) {
	path := filepath.Join(c.folder, fmt.Sprintf("check-%s-%d.yaml", r.Scheme, r.Failure.Seed))
	file, err := createOutput("--out", path, nil)
	if err != nil {
		return "", err
	}
	if _, err := fmt.Fprintf(file, "# Fails %q. Shrunk from seed %d of hopcache check.\n%s", r.Failure.Property, r.Failure.Seed, r.Failure.Scenario); err != nil {
		file.abandon()
		return "", err
	}
	return path, file.finish()
}

func (c *checkup) describe(r checked) string {
	if r.Failure == nil {
		var promises []string
		for _, p := range []consistency.Promise{consistency.PromiseStrong, consistency.PromiseDelta, consistency.PromiseProbabilistic, consistency.PromiseNone} {
			if r.Promises[p] > 0 {
				promises = append(promises, fmt.Sprint(p, " ", r.Promises[p]))
			}
		}
		return fmt.Sprintf("%-13s ok  %s, %s, %s, %d stale; promise %s\n", r.Scheme, narrate.Count(r.Seeds, "seed"),
			narrate.Count(r.Faults, "fault"), narrate.Count(r.Answers, "answer"), r.StaleAnswers, strings.Join(promises, ", "))
	}
	text := fmt.Sprintf("%-13s %s\n", r.Scheme, r.Failure)
	if c.options.Live {
		text += "    replay:  " + c.replaySeed(r.Report) + "\n"
	}
	if r.File != "" {
		text += "    replay:  " + narrate.Command(c.name, "run", r.File) + "\n"
		if q := r.Failure.Query; q != nil {
			text += "    explain: " + narrate.Command(c.name, "explain", r.File, "--query", fmt.Sprint(*q)) + "\n"
		}
	}
	return text + "\n"
}

// replaySeed returns the command that repeats a failure of live nodes.
func (c *checkup) replaySeed(r *check.Report) string {
	words := []string{c.name, "check", "--live", "--scheme", r.Scheme, "--first-seed", fmt.Sprint(r.Failure.Seed), "--seeds", "1"}
	if c.offset != "" {
		words = append(words, "--clock-offset", c.offset)
	}
	if c.options.Recovery != hunt.DefaultRecovery {
		words = append(words, "--recovery", c.recovery)
	}
	for _, set := range c.sets {
		words = append(words, "--set", set)
	}
	return narrate.Command(words...)
}
