// Command validate runs cases that ns-2 or ns-3 has run, and prints how far the figures differ as a
// Markdown table. It exits with 1 if any is outside its tolerance.
//
//	validate ns2|ns3 FOLDER [KEY=VALUE]...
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
	if len(os.Args) < 3 || peers[os.Args[1]] == nil {
		fmt.Fprintln(os.Stderr, "usage: validate ns2|ns3 FOLDER [KEY=VALUE]...")
		os.Exit(2)
	}
	cases, err := readCases(peers[os.Args[1]], os.Args[2])
	if err == nil {
		err = validate(context.Background(), os.Stdout, cases, os.Args[3:])
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "validate:", err)
		os.Exit(1)
	}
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
