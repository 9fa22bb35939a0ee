package export

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/experiment/internal/schema"
	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/internal/stats"
)

// Runs writes a row for each run.
func Runs(ctx context.Context, w io.Writer, r *store.Reader) error {
	l, err := survey(ctx, r)
	if err != nil {
		return err
	}
	header := slices.Concat([]string{"run_id"}, l.parameters, []string{"seed", "status", "error", "build"}, namesOf(l.figures))
	return l.write(w, header, func(out *csv.Writer, p point) error {
		common := p.cells()
		return l.eachRun(ctx, p.Point, func(run *store.Run, id string, figures store.Figures) error {
			parameters, err := l.cellsOf(run, common)
			if err != nil {
				return err
			}
			reason, _, _ := strings.Cut(run.Error, "\n")
			row := slices.Concat([]string{inert(id)}, parameters,
				[]string{strconv.FormatInt(run.Seed, 10), run.Status(), inert(reason), inert(run.Build)}, l.cellsIn(figures))
			return out.Write(row)
		})
	})
}

// Summary writes a row for each point, with the mean of each figure over the runs that have it.
func Summary(ctx context.Context, w io.Writer, r *store.Reader) error {
	l, err := survey(ctx, r)
	if err != nil {
		return err
	}
	l.figures = slices.DeleteFunc(l.figures, func(c column) bool { return !c.numeric })
	header := slices.Concat(l.parameters, []string{"runs", "failed", "build"}, summaryNames(l.figures))
	return l.write(w, header, func(out *csv.Writer, p point) error {
		s := newSummary(l.figures)
		common := p.cells()
		if err := l.eachRun(ctx, p.Point, func(run *store.Run, _ string, figures store.Figures) error {
			parameters, err := l.cellsOf(run, common)
			s.share(parameters)
			s.add(run, figures)
			return err
		}); err != nil {
			return err
		}
		return out.Write(append(s.parameters, s.cells()...))
	})
}

func namesOf(columns []column) (names []string) {
	for _, c := range columns {
		names = append(names, c.name)
	}
	return names
}

// summaryNames gives a lifetime one more column, for the runs that had no such death, and two to a figure that leaves cases out.
func summaryNames(columns []column) (names []string) {
	for _, c := range columns {
		names = append(names, c.name+".mean", c.name+".low", c.name+".high", c.name+".n")
		if c.declared.Lifetime {
			names = append(names, c.name+".none")
		}
		if c.declared.Over != "" {
			names = append(names, c.name+".left_out", c.name+".cases")
		}
	}
	return names
}

func (l *layout) cellsIn(figures store.Figures) (cells []string) {
	for _, c := range l.figures {
		cells = append(cells, cell(c.of(figures)))
	}
	return cells
}

func (l *layout) write(w io.Writer, header []string, writePoint func(*csv.Writer, point) error) error {
	for i, name := range header {
		header[i] = inert(name)
	}
	out := csv.NewWriter(w)
	err := out.Write(header)
	for i := 0; i < len(l.points) && err == nil; i++ {
		err = writePoint(out, l.points[i])
	}
	if out.Flush(); err != nil {
		return err
	}
	return out.Error()
}

// summary gathers the runs of one point into one row.
type summary struct {
	parameters   []string // empty where the runs differ
	done, failed int
	builds       []string
	columns      []column
	samples      [][]float64    // by column, then by seed
	nulls        []int          // by column
	cases        []schema.Cases // by column
}

func newSummary(columns []column) *summary {
	return &summary{columns: columns, samples: make([][]float64, len(columns)), nulls: make([]int, len(columns)), cases: make([]schema.Cases, len(columns))}
}

func (s *summary) share(parameters []string) {
	if s.parameters == nil {
		s.parameters = slices.Clone(parameters)
	}
	for i, value := range parameters {
		if s.parameters[i] != value {
			s.parameters[i] = ""
		}
	}
}

func (s *summary) add(run *store.Run, figures store.Figures) {
	if run.Result == nil {
		s.failed++
		return
	}
	if string(figures["absent"]) == "true" { // the row of a node that this run did not have
		return
	}
	s.done++
	if !slices.Contains(s.builds, run.Build) {
		s.builds = append(s.builds, run.Build)
	}
	for i, c := range s.columns {
		s.cases[i] = s.cases[i].Plus(c.cases(figures))
		value := c.of(figures)
		if store.IsNumber(value) {
			s.samples[i] = append(s.samples[i], number(value))
		} else if value != nil {
			s.nulls[i]++
		}
	}
}

func (s *summary) cells() []string {
	row := []string{strconv.Itoa(s.done), strconv.Itoa(s.failed), inert(strings.Join(s.builds, " "))}
	for i, sample := range s.samples {
		mean, margin := stats.Mean(sample)
		row = append(row, decimal(mean), decimal(mean-margin), decimal(mean+margin), strconv.Itoa(len(sample)))
		if s.columns[i].declared.Lifetime {
			row = append(row, strconv.Itoa(s.nulls[i]))
		}
		if s.columns[i].declared.Over != "" {
			row = append(row, strconv.Itoa(s.cases[i].LeftOut), strconv.Itoa(s.cases[i].All))
		}
	}
	return row
}

// decimal spells a number as a Result does, and NaN, which JSON lacks, as nothing.
func decimal(value float64) string {
	text, _ := json.Marshal(value)
	return string(text)
}

func (p point) cells() []string {
	row := make([]string, len(p.values))
	for i, value := range p.values {
		row[i] = cell(value)
	}
	return row
}

// cellsOf returns the parameters of a run, given those of its point.
func (l *layout) cellsOf(run *store.Run, common []string) ([]string, error) {
	own, err := run.RanWith.Fields()
	if len(own) == 0 {
		return common, err
	}
	row := slices.Clone(common)
	for _, field := range own {
		if i := slices.Index(l.parameters, field.Name); i >= 0 {
			row[i] = cell(field.Value)
		}
	}
	return row, err
}

func cell(v store.Value) string {
	if store.IsNumber(v) {
		return string(v)
	}
	return inert(store.Text(v))
}

// inert puts an apostrophe before text that a spreadsheet would evaluate.
func inert(text string) string {
	if strings.IndexAny(strings.TrimLeft(text, " "), "=+-@\t\r\n") == 0 {
		return "'" + text
	}
	return text
}
