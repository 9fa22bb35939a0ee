package export

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/experiment/internal/schema"
	"github.com/hopcache/hopcache/experiment/internal/store"
)

// MissingError says that no run has a table.
type MissingError struct{ Table string }

func (e *MissingError) Error() string {
	return fmt.Sprintf("no run has %s; sweep with %s", e.Table, store.Declared(e.Table).Needs)
}

// surveyTable is survey for the rows of a table in place of a run's figures. The first column tells the rows apart.
func surveyTable(ctx context.Context, r *store.Reader, table string) (*layout, error) {
	l, err := survey(ctx, r)
	if err != nil {
		return nil, err
	}
	l.figures = nil
	for _, d := range store.Declarations() {
		name, inTable := strings.CutPrefix(d.Path, table+"."+schema.AnyRow+".")
		if inTable {
			l.figures = append(l.figures, column{name: name, numeric: d.IsNumber(), declared: d})
		}
	}
	found := false
	for _, p := range l.points {
		err := l.eachTable(ctx, p.Point, table, func(*store.Run, string, []store.Figures) error {
			found = true
			return nil
		})
		if err != nil || found {
			return l, err
		}
	}
	return nil, &MissingError{table}
}

// eachTable visits the runs of a point that have a table.
func (l *layout) eachTable(ctx context.Context, p *store.Point, table string, visit func(run *store.Run, id string, rows []store.Figures) error) error {
	return l.eachRun(ctx, p, func(run *store.Run, id string, _ store.Figures) error {
		rows, err := run.Rows(table)
		if len(rows) == 0 {
			return err
		}
		return visit(run, id, rows)
	})
}

// Rows writes a row for each run and each row of one of its tables.
func Rows(ctx context.Context, w io.Writer, r *store.Reader, table string) error {
	l, err := surveyTable(ctx, r, table)
	if err != nil {
		return err
	}
	header := slices.Concat([]string{"run_id"}, l.parameters, []string{"seed"}, namesOf(l.figures))
	return l.write(w, header, func(out *csv.Writer, p point) error {
		common := p.cells()
		return l.eachTable(ctx, p.Point, table, func(run *store.Run, id string, rows []store.Figures) error {
			parameters, err := l.cellsOf(run, common)
			for i := 0; i < len(rows) && err == nil; i++ {
				err = out.Write(slices.Concat([]string{inert(id)}, parameters, []string{strconv.FormatInt(run.Seed, 10)}, l.cellsIn(rows[i])))
			}
			return err
		})
	})
}

// RowSummary writes a row for each point and each row of a table, with the means over the runs that have that row.
func RowSummary(ctx context.Context, w io.Writer, r *store.Reader, table string) error {
	l, err := surveyTable(ctx, r, table)
	if err != nil {
		return err
	}
	key := l.figures[0]
	l.figures = slices.DeleteFunc(l.figures[1:], func(c column) bool { return !c.numeric })
	header := slices.Concat(l.parameters, []string{key.name, "runs", "failed", "build"}, summaryNames(l.figures))
	return l.write(w, header, func(out *csv.Writer, p point) error {
		var keys []string
		var summaries []*summary
		common := p.cells()
		err := l.eachTable(ctx, p.Point, table, func(run *store.Run, _ string, rows []store.Figures) error {
			parameters, err := l.cellsOf(run, common)
			for i, row := range rows {
				if i == len(summaries) {
					keys, summaries = append(keys, cell(key.of(row))), append(summaries, newSummary(l.figures))
				}
				summaries[i].share(parameters)
				summaries[i].add(run, row)
			}
			return err
		})
		for i := 0; i < len(summaries) && err == nil; i++ {
			err = out.Write(slices.Concat(summaries[i].parameters, keys[i:i+1], summaries[i].cells()))
		}
		return err
	})
}
