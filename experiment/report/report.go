// Package report turns the results of a sweep into a page, and into figures for a paper.
// docs/reports.md describes both. For the page of one run, see experiment.WithReport.
//
// Wrong input gives an *experiment.InputError.
package report

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/sweep"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/view/webpage"
)

//go:embed web
var web embed.FS

// Report is the figures and tables of a sweep.
type Report struct {
	page       page
	appearance *appearance
}

// page is what the template shows.
type page struct {
	Name, Subtitle string
	Notices        []string
	Views          []*view
	Axes           []sweep.Axis
	Builds         []string
	Scenario       string
}

// Option chooses what a report shows.
type Option func(*options)

type options struct {
	baseline   string
	where      map[string]string
	metrics    []string
	appearance *appearance
}

// WithBaseline names the line from which differences are taken, as the legend does. The default is the first.
func WithBaseline(line string) Option { return func(o *options) { o.baseline = spelledSettings(line) } }

// WithValue keeps only the runs in which a varied key has this value.
func WithValue(key, value string) Option { return func(o *options) { o.where[key] = value } }

// WithMetrics shows the figures with these keys, as experiment.ParseMetrics reads them, in place of the usual ones.
func WithMetrics(keys ...string) Option {
	return func(o *options) { o.metrics = append(o.metrics, keys...) }
}

// New reads the runs of the experiment that was last swept into a file. The results may then be closed.
func New(ctx context.Context, results *sweep.Results, given ...Option) (*Report, error) {
	o := options{where: map[string]string{}, appearance: newAppearance()}
	for _, apply := range given {
		apply(&o)
	}
	chosen, err := experiment.ParseMetrics(o.metrics...)
	if err != nil {
		return nil, err
	}
	s, err := read(ctx, results, o.where, chosen)
	if err != nil {
		return nil, err
	}
	if s.runs == 0 {
		return nil, badInput(errors.New("there is no finished run to report; sweep does them"))
	}
	if err := s.settle(); err != nil {
		return nil, err
	}
	warnings, err := results.Warnings(ctx)
	if err != nil {
		return nil, err
	}
	p := page{
		Name: results.Name, Subtitle: fmt.Sprintf("%d runs of %d scenarios", s.runs, len(s.points)),
		Notices: append(s.notices(results), asNotices(warnings)...), Builds: results.Builds, Scenario: s.scenario,
	}
	if p.Name == "" {
		p.Name = "Sweep"
	}
	for _, a := range s.axes {
		p.Axes = append(p.Axes, a.Axis)
	}
	for i, m := range s.metrics {
		s.metrics[i].Label = cmp.Or(o.appearance.labels[m.Key], m.Label)
	}
	views, leftOut := s.views()
	if err := o.compose(views); err != nil {
		return nil, badInput(err)
	}
	p.Views, p.Notices = views, slices.Concat(p.Notices, leftOut, hiddenNotices(views))
	return &Report{p, o.appearance}, nil
}

// compose draws the views as the options say.
func (o *options) compose(views []*view) error {
	baseline := cmp.Or(o.appearance.names[o.baseline], o.baseline)
	for _, v := range views {
		v.compose(baseline, o.appearance)
	}
	if err := o.appearance.check(views); err != nil {
		return err
	}
	if o.baseline != "" && !slices.ContainsFunc(views, func(v *view) bool { return v.Baseline == baseline }) {
		return fmt.Errorf("no line is called %q%s", o.baseline, textfile.OneOf(o.baseline, slices.Sorted(maps.Keys(o.appearance.styles))))
	}
	return nil
}

// Notices returns the warnings at the top of the page: what could bias the figures, and what they leave out.
func (r *Report) Notices() []string { return slices.Clone(r.page.Notices) }

// WriteHTML writes one page that needs no other file.
func (r *Report) WriteHTML(w io.Writer) error { return webpage.Write(w, web, r.page) }

func badInput(err error) error { return &experiment.InputError{Err: err} }
