// Command ns3 runs cases that ns-3 has run, and prints how far the figures differ as a Markdown
// table. It exits with 1 if any is outside its tolerance.
//
//	ns3 FOLDER [KEY=VALUE]...
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
)

func main() {
	if len(os.Args) < 2 {
		fmt.Fprintln(os.Stderr, "usage: ns3 FOLDER [KEY=VALUE]...")
		os.Exit(2)
	}
	cases, err := readCases(os.Args[1])
	if err == nil {
		err = validate(context.Background(), os.Stdout, cases, os.Args[2:])
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "ns3:", err)
		os.Exit(1)
	}
}

func validate(ctx context.Context, out io.Writer, cases []testCase, settings []string) error {
	fmt.Fprintf(out, "| Case | Runs | %s |\n|---|---|---|---|---|\n", strings.Join(figureNames[:], " | "))
	var misses []error
	for _, c := range cases {
		ours, err := c.simulate(ctx, settings)
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
		var cells []string
		for _, d := range c.compare(ours) {
			cells = append(cells, d.String())
			if d.outside() {
				misses = append(misses, fmt.Errorf("%s: %s: %s is beyond %.0f%%", c.name, figureNames[d.figure], d, 100*d.allowed))
			}
		}
		fmt.Fprintf(out, "| `%s` | %d | %s |\n", c.name, len(c.runs), strings.Join(cells, " | "))
	}
	return errors.Join(misses...)
}
