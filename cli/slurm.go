package cli

import (
	"context"
	"fmt"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/hopcache/hopcache/experiment/sweep"
	"github.com/hopcache/hopcache/internal/run/narrate"
)

// slurmFlags are those of sweep --on slurm.
type slurmFlags struct {
	sweep.Slurm
	on             string
	sbatch         []string
	script, cancel bool
}

func (f *slurmFlags) addTo(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.on, "on", "", "submit the runs to a `SCHEDULER`, which is slurm, until none is missing")
	flags.IntVar(&f.Tasks, "tasks", sweep.DefaultTasks, "the most tasks of a job array")
	flags.StringArrayVar(&f.sbatch, "sbatch", nil, "`ARGS` for sbatch, such as '--time=2:00:00 --partition=short'; may be repeated")
	flags.StringVar(&f.Folder, "shared", "", "a `FOLDER` that Slurm's nodes can reach, if they cannot reach that of --db")
	flags.BoolVar(&f.script, "script", false, "print the script for Slurm, and submit nothing")
	flags.BoolVar(&f.cancel, "cancel", false, "end the tasks that this sweep has on Slurm, and store what they have done")
}

// check also splits the arguments for sbatch.
func (f *slurmFlags) check(cmd *cobra.Command) error {
	for _, name := range []string{"tasks", "sbatch", "shared", "script", "cancel"} {
		if f.on == "" && cmd.Flags().Changed(name) {
			return badInput("--%s needs --on slurm", name)
		}
	}
	switch {
	case f.on != "" && f.on != "slurm":
		return badInput("--on: expected slurm, not %q; under another scheduler, use --shard", f.on)
	case f.Tasks < 1:
		return badInput("--tasks must be at least 1, not %d", f.Tasks)
	case f.script && f.cancel || (f.script || f.cancel) && cmd.Flags().Changed("dry-run"):
		return badInput("give only one of --dry-run, --script and --cancel")
	}
	for _, text := range f.sbatch {
		words, closed := splitWords(text)
		if !closed {
			return badInput("--sbatch: a quote is not closed in %q", text)
		}
		f.Arguments = append(f.Arguments, words...)
	}
	return nil
}

// splitWords splits at blanks outside quotes, and expands nothing.
func splitWords(text string) (words []string, closed bool) {
	var word strings.Builder
	var quote rune
	begun := false
	for _, r := range text + " " {
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '\'' || r == '"'):
			quote, begun = r, true
		case quote != 0 || !unicode.IsSpace(r):
			word.WriteRune(r)
			begun = true
		case begun:
			words, begun = append(words, word.String()), false
			word.Reset()
		}
	}
	return words, quote == 0
}

func (a *app) printScript(ctx context.Context, e *sweep.Experiment, path string, options []sweep.Option) error {
	script, err := sweep.Script(ctx, e, path, options...)
	if err != nil {
		return err
	}
	if script == "" {
		fmt.Fprintf(a.stderr, "%s lacks no run, so there is nothing to submit\n", path)
	}
	_, err = fmt.Fprint(a.stdout, script)
	return err
}

func (a *app) cancel(ctx context.Context, path string, options []sweep.Option) error {
	tasks, err := sweep.Cancel(ctx, path, options...)
	if err == nil {
		fmt.Fprintf(a.stderr, "cancelled %s\n", narrate.Count(tasks, "task"))
	}
	return err
}
