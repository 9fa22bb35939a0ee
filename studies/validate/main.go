// Command validate runs cases that ns-2, ns-3 or Icarus has run, and prints how far the figures differ as a
// Markdown table. It exits with 1 if any is outside its tolerance.
//
//	validate ns2|ns3|icarus FOLDER [KEY=VALUE]...
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/hopcache/hopcache/studies/internal/markdown"
)

var peers = map[string]peer{"ns2": ns2{}, "ns3": ns3{}}

func main() {
	if len(os.Args) < 3 || peers[os.Args[1]] == nil && os.Args[1] != "icarus" {
		fmt.Fprintln(os.Stderr, "usage: validate ns2|ns3|icarus FOLDER [KEY=VALUE]...")
		os.Exit(2)
	}
	if err := compareWith(os.Args[1], os.Args[2], os.Args[3:]); err != nil {
		fmt.Fprintln(os.Stderr, "validate:", err)
		os.Exit(1)
	}
}

func compareWith(simulator, folder string, settings []string) error {
	if simulator == "icarus" {
		return icarus{folder, settings}.validate(context.Background(), os.Stdout)
	}
	cases, err := readCases(peers[simulator], folder)
	if err != nil {
		return err
	}
	return validate(context.Background(), os.Stdout, cases, settings)
}

func validate(ctx context.Context, out io.Writer, cases []testCase, settings []string) error {
	fmt.Fprint(out, markdown.Heading(append([]string{"Case", "Runs"}, figureNames[:]...)...))
	var misses []error
	for _, c := range cases {
		ours, err := c.simulate(ctx, settings)
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
		cells := []string{"`" + c.name + "`", fmt.Sprint(len(c.runs))}
		for _, d := range c.compare(ours) {
			cells = append(cells, d.String())
			if d.outside() {
				misses = append(misses, fmt.Errorf("%s: %s: %s is beyond %.0f%%", c.name, figureNames[d.figure], d, 100*d.allowed))
			}
		}
		fmt.Fprint(out, markdown.Row(cells...))
	}
	return errors.Join(misses...)
}
