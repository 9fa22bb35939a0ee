// Command validate runs cases that ns-2 has run, and prints how far the figures differ as a
// Markdown table. It exits with 1 if any is outside its tolerance.
//
//	validate FOLDER [KEY=VALUE]...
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
		fmt.Fprintln(os.Stderr, "usage: validate FOLDER [KEY=VALUE]...")
		os.Exit(2)
	}
	cases, err := readCases(os.Args[1])
	if err == nil {
		err = validate(context.Background(), os.Stdout, cases, os.Args[2:])
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "validate:", err)
		os.Exit(1)
	}
}

func validate(ctx context.Context, out io.Writer, cases []testCase, settings []string) error {
	fmt.Fprintln(out, "| Case | Runs | Packets delivered | Median delay, ms | Routing transmissions |\n|---|---|---|---|---|")
	var misses []error
	for _, c := range cases {
		ours, err := c.simulate(ctx, settings)
		if err != nil {
			return err
		}
		var cells []string
		for _, d := range c.compare(ours) {
			if cells = append(cells, d.String()); d.outside() {
				misses = append(misses, fmt.Errorf("%s: %s is %s, beyond %.0f%%", c.name, d.figure, d, 100*d.allowed))
			}
		}
		fmt.Fprintf(out, "| `%s` | %d | %s |\n", c.name, len(c.runs), strings.Join(cells, " | "))
	}
	return errors.Join(misses...)
}
