// Package cli is the hopcache command line. A program that calls [Main] with schemes of its own
// gets every command for them, and for what it has registered with package extend.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync/atomic"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/sweep"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/narrate"
)

// Exit statuses.
const (
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130 // what a shell reports for Ctrl-C
)

// Main runs the command line with the built-in schemes and the extra ones, and exits.
func Main(extra ...consistency.Scheme) {
	shrinkRegistry()
	limitGarbage()
	sweep.Isolate(extra...)
	a := &app{
		name:  narrate.Program(),
		extra: extra, stdout: os.Stdout, stderr: os.Stderr,
	}
	os.Exit(a.execute(a.interruptible(), os.Args[1:]))
}

// app is one invocation.
type app struct {
	name           string
	extra          []consistency.Scheme
	stdout, stderr io.Writer

	// Flags that several commands have.
	sets     []string
	json     bool
	logLevel string

	log     zerolog.Logger
	started bool // the command line was understood
	// windsDown is set once the command has work to save after an interrupt, and no step that takes long.
	windsDown atomic.Bool
}

func (a *app) execute(ctx context.Context, args []string) int {
	root := &cobra.Command{
		Use:           a.name,
		Short:         "Run cooperative caching protocols on a simulated mobile ad hoc network",
		SilenceUsage:  true,
		SilenceErrors: true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			if err := errors.Join(cmd.ValidateRequiredFlags(), a.openLog()); err != nil {
				return err
			}
			a.started = true
			return nil
		},
	}
	root.PersistentFlags().StringVar(&a.logLevel, "log-level", "warn", "what to log to stderr: "+strings.Join(logLevels, ", "))
	root.AddCommand(a.runCommand(), a.compareCommand(), a.scenarioCommand(), a.schemesCommand(), a.extensionsCommand(), a.positionsCommand())
	root.AddCommand(a.studyCommands()...)
	root.AddCommand(a.checkCommand(), a.explainCommand())
	root.AddCommand(a.liveCommands()...)
	a.addVersion(root)
	a.refine(root)
	root.SetFlagErrorFunc(suggestFlag)
	root.SetArgs(args)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	if err := root.ExecuteContext(ctx); err != nil {
		return a.report(err)
	}
	return 0
}

// refine gives a command and those below it what all have: plain messages for wrong numbers, and completion.
func (a *app) refine(cmd *cobra.Command) {
	cmd.LocalFlags().VisitAll(readAsKeysDo)
	a.addCompletion(cmd)
	for _, below := range cmd.Commands() {
		a.refine(below)
	}
}

// report prints an error, and returns the exit status for it.
func (a *app) report(err error) int {
	hang, hung := errors.AsType[*engine.HangError](err)
	if errors.Is(err, context.Canceled) {
		if hung {
			a.log.Warn().Msg(hang.Error())
		}
		fmt.Fprintf(a.stderr, "%s: interrupted\n", a.name)
		return exitInterrupted
	}
	fmt.Fprintf(a.stderr, "%s: %s\n", a.name, strings.TrimSpace(err.Error()))
	if panicked, ok := errors.AsType[*actors.PanicError](err); ok {
		fmt.Fprintf(a.stderr, "\n%s", panicked.Stack)
	}
	if hung {
		fmt.Fprintf(a.stderr, "\n%s", hang.Stack)
	}
	if _, wrong := errors.AsType[*experiment.InputError](err); wrong || !a.started {
		return exitBadInput
	}
	return exitFailed
}

func badInput(format string, args ...any) error {
	return &experiment.InputError{Err: fmt.Errorf(format, args...)}
}

func suggestFlag(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	var names []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
	fallback := fmt.Sprintf("; see %s --help", cmd.CommandPath())
	if cmd.Flags().Lookup("set") != nil {
		fallback = "; scenario keys are given as --set KEY=VALUE"
	}
	return fmt.Errorf("%w%s", err, textfile.Hint("--"+unknown.GetSpecifiedName(), names, fallback))
}
