package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hopcache/hopcache/experiment/report"
	"github.com/hopcache/hopcache/experiment/sweep"
)

type reportFlags struct {
	page, figures, baseline string
	noFigures               bool
	where, metrics          []string
	labels, names, ranges   []string
}

func (a *app) reportCommand() *cobra.Command {
	var f reportFlags
	cmd := &cobra.Command{
		Use:   "report FILE -o FILE.html",
		Short: "Write the results of a sweep as a page, and its figures as SVG, PDF and CSV",
		Example: "  " + a.name + " report study.db -o study.html\n" +
			"  " + a.name + " report study.db -o study.html --baseline none --where routing=aodv\n" +
			"  " + a.name + " report study.db --name appc=APPC --label 'latency_ms.mean=Delay (ms)' --range queries.success_ratio=0..100",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			options, err := f.options()
			if err != nil {
				return err
			}
			return a.withResults(args[0], func(results *sweep.Results) error {
				a.warnOfContents(cmd.Context(), args[0], results)
				r, err := f.report(cmd.Context(), results, options)
				if err != nil {
					return err
				}
				return a.writeReport(cmd.Context(), r, &f, args)
			})
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.page, "output", "o", "", "the `FILE` for the page, or - for stdout; by default the input's name with .html")
	flags.StringVar(&f.figures, "figures", "", "the `FOLDER` for the SVG, PDF and CSV files; by default the page's name with -figures")
	flags.BoolVar(&f.noFigures, "no-figures", false, "write only the page")
	flags.StringVar(&f.baseline, "baseline", "", "the `LINE` from which differences are taken, as the legend names it; by default the first")
	flags.StringArrayVar(&f.where, "where", nil, "keep only the runs with this `KEY=VALUE` of a varied key; may be repeated")
	flags.StringArrayVar(&f.labels, "label", nil, "label the axes of a metric or a varied key, as `KEY=TEXT`; may be repeated")
	flags.StringArrayVar(&f.names, "name", nil, "rename a line or a category, as `OLD=NEW`; may be repeated")
	flags.StringArrayVar(&f.ranges, "range", nil, "fix the axes of a metric or a varied key, as `KEY=LOW..HIGH`; one end may be left out; may be repeated")
	addMetricsFlag(cmd, &f.metrics)
	return cmd
}

func (f *reportFlags) options() ([]report.Option, error) {
	if f.noFigures && f.figures != "" {
		return nil, badInput("give either --figures or --no-figures")
	}
	where, whereErr := assignments("--where", "KEY=VALUE", f.where, nil)
	labels, labelErr := assignments("--label", "KEY=TEXT", f.labels, nil)
	ranges, rangeErr := assignments("--range", "KEY=LOW..HIGH", f.ranges, nil)
	if err := cmp.Or(whereErr, labelErr, rangeErr); err != nil {
		return nil, err
	}
	options := []report.Option{report.WithMetrics(f.metrics...)}
	for _, a := range where {
		options = append(options, report.WithValue(strings.ToLower(a.key), a.value))
	}
	for _, a := range labels {
		options = append(options, report.WithLabel(a.key, a.value))
	}
	for _, a := range ranges {
		low, high, ok := parseRange(a.value)
		if !ok {
			return nil, badInput("--range: expected two numbers without a unit, such as %s=0..100, not %q", a.key, a.value)
		}
		options = append(options, report.WithRange(a.key, low, high))
	}
	return options, nil
}

// report adds the names and the baseline to the options.
func (f *reportFlags) report(ctx context.Context, results *sweep.Results, options []report.Option) (*report.Report, error) {
	// In "nodes=20=Sparse" only the report can tell where the old name ends.
	var known []string
	if slices.ContainsFunc(f.names, func(text string) bool { return strings.Count(text, "=") > 1 }) {
		plain, err := report.New(ctx, results, options...)
		if err != nil {
			return nil, err
		}
		known = plain.Names()
	}
	names, err := assignments("--name", "OLD=NEW", f.names, known)
	if err != nil {
		return nil, err
	}
	for _, a := range names {
		options = append(options, report.WithName(a.key, a.value))
	}
	return report.New(ctx, results, append(options, report.WithBaseline(f.baseline))...)
}

type assignment struct{ key, value string }

// assignments cuts each text at the = after the longest known key that it begins with, or else at its first.
func assignments(flag, form string, texts, known []string) (all []assignment, err error) {
	for _, text := range texts {
		end := strings.Index(text, "=")
		if end < 0 {
			return nil, badInput("%s: expected %s, not %q", flag, form, text)
		}
		for _, key := range known {
			if strings.HasPrefix(text, key+"=") {
				end = max(end, len(key))
			}
		}
		key := strings.TrimSpace(text[:end])
		if slices.ContainsFunc(all, func(a assignment) bool { return strings.EqualFold(a.key, key) }) {
			return nil, badInput("%s: %s is given twice", flag, key)
		}
		all = append(all, assignment{key, strings.TrimSpace(text[end+1:])})
	}
	return all, nil
}

// parseRange reads LOW..HIGH. An end that is left out is infinite.
func parseRange(text string) (low, high float64, ok bool) {
	from, to, _ := strings.Cut(text, "..")
	low, lowErr := strconv.ParseFloat(cmp.Or(strings.TrimSpace(from), "-inf"), 64)
	high, highErr := strconv.ParseFloat(cmp.Or(strings.TrimSpace(to), "inf"), 64)
	return low, high, lowErr == nil && highErr == nil && strings.Count(text, "..") == 1 && text != ".."
}

func withoutExtension(path string) string { return strings.TrimSuffix(path, filepath.Ext(path)) }

func (a *app) writeReport(ctx context.Context, r *report.Report, f *reportFlags, inputs []string) error {
	if f.page == "" {
		f.page = withoutExtension(inputs[0]) + ".html"
	}
	if err := writeOutput("--output", f.page, inputs, func(page *os.File) error { return r.WriteHTML(page) }); err != nil {
		return err
	}
	for _, notice := range r.Notices() {
		fmt.Fprintf(a.stderr, "note: %s\n", notice)
	}
	if f.page != stdoutName {
		fmt.Fprintf(a.stderr, "wrote %s\n", f.page)
	}
	// A pipe or a device has no folder beside it.
	if info, err := os.Lstat(f.page); f.figures == "" && !f.noFigures && err == nil && info.Mode().IsRegular() {
		f.figures = withoutExtension(f.page) + "-figures"
	}
	if f.figures == "" {
		return nil
	}
	if err := os.MkdirAll(f.figures, 0o777); err != nil {
		return badInput("--figures: %w", err)
	}
	count, err := r.WriteFigures(ctx, f.figures)
	if err == nil {
		fmt.Fprintf(a.stderr, "wrote %d figures as SVG, PDF and CSV in %s\n", count, f.figures)
	}
	return err
}
