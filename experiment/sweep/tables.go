package sweep

import (
	"context"
	"errors"
	"io"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/internal/export"
)

// ExportSeries writes CSV with a row for each run and step. If no run has a series, the error is an *experiment.InputError.
func (r *Results) ExportSeries(ctx context.Context, w io.Writer) error {
	return missingAsInput(export.Rows(ctx, w, r.reader, "series"))
}

// ExportSeriesSummary is ExportSeries with a row for each point and step, and means as in ExportSummary.
func (r *Results) ExportSeriesSummary(ctx context.Context, w io.Writer) error {
	return missingAsInput(export.RowSummary(ctx, w, r.reader, "series"))
}

// ExportNodes writes CSV with a row for each run and node. If no run has by_node, the error is an *experiment.InputError.
func (r *Results) ExportNodes(ctx context.Context, w io.Writer) error {
	return missingAsInput(export.Rows(ctx, w, r.reader, "by_node"))
}

// ExportNodesSummary is ExportNodes with a row for each point and node, and means as in ExportSummary.
func (r *Results) ExportNodesSummary(ctx context.Context, w io.Writer) error {
	return missingAsInput(export.RowSummary(ctx, w, r.reader, "by_node"))
}

func missingAsInput(err error) error {
	if _, missing := errors.AsType[*export.MissingError](err); missing {
		return &experiment.InputError{Err: err}
	}
	return err
}
