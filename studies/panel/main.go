// Command panel measures the scheme ripple against its rivals, and prints a table of docs/ripple.md
// as Markdown. The settings apply to ripple's runs alone.
//
//	panel [FLAGS] rivals|targets|endurance|mechanisms [KEY=VALUE]...
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"
)

func main() {
	err := run(context.Background(), os.Stdout, os.Args[1:])
	if err != nil {
		fmt.Fprintln(os.Stderr, "panel:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, out io.Writer, args []string) error {
	var b bench
	flags := flag.NewFlagSet("panel", flag.ContinueOnError)
	flags.IntVar(&b.seeds.first, "first-seed", 1, "the first of the seeds")
	flags.IntVar(&b.seeds.count, "seeds", 30, "the runs of each scheme in each scenario")
	flags.StringVar(&b.store, "store", "", "a sweep's `file` that keeps the rivals' results on the seeds from 1 on")
	only := flags.String("only", "", "the names of some scenarios, with commas")
	err := flags.Parse(args)
	if err != nil {
		return err
	}
	if b.seeds.count < 1 {
		return errors.New("-seeds must be at least 1")
	}
	tables := map[string]func(context.Context, io.Writer, []scenario) error{
		"rivals": b.printRivals, "targets": b.printTargets, "endurance": b.printEndurance, "mechanisms": b.printMechanisms,
	}
	table := tables[flags.Arg(0)]
	if table == nil {
		return errors.New("usage: panel [FLAGS] rivals|targets|endurance|mechanisms [KEY=VALUE ...]")
	}
	b.settings = flags.Args()[1:]
	chosen, err := choose(strings.FieldsFunc(*only, func(r rune) bool { return r == ',' }))
	if err != nil {
		return err
	}
	return table(ctx, out, chosen)
}
