package experiment

import (
	"io"
	"runtime"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/observe"
)

// Option changes how work is watched or spread over cores. None changes a run.
type Option func(*options)

type options struct {
	trace     io.Writer
	report    io.Writer
	log       zerolog.Logger
	progress  func(done float64)
	jobs      int
	observers []observe.Observer
	metrics   []string
	precision []string
}

func gather(given []Option) options {
	o := options{log: zerolog.Nop(), progress: func(float64) {}, jobs: runtime.GOMAXPROCS(0)}
	for _, apply := range given {
		apply(&o)
	}
	return o
}

// WithTrace makes Run write its events to w as JSON Lines.
func WithTrace(w io.Writer) Option { return func(o *options) { o.trace = w } }

// WithReport makes Run write to w, once it has ended, an HTML page that replays it.
func WithReport(w io.Writer) Option { return func(o *options) { o.report = w } }

// WithObserver shows an observer the events of a Run, or of each run of a Compare. What it records
// is among the result's values.
func WithObserver(observer observe.Observer) Option {
	return func(o *options) { o.observers = append(o.observers, observer) }
}

// WithMetrics makes Compare estimate and show the figures with these keys, as [ParseMetrics] reads them.
// It turns on measure.availability and measure.nodes where a key needs them.
func WithMetrics(keys ...string) Option {
	return func(o *options) { o.metrics = append(o.metrics, keys...) }
}

// WithPrecision makes Compare add seeds only until the intervals of every scheme are this narrow. Each goal is a metric
// and a half-width, as "network.bytes=5%" of the mean or "queries.success_ratio=0.005". Its seeds are then the most that it runs.
func WithPrecision(goals ...string) Option {
	return func(o *options) { o.precision = append(o.precision, goals...) }
}

// WithLogger receives the warnings about the scenario, and what the behaviours log.
// Compare logs from several goroutines, so its writer must allow that, as zerolog.SyncWriter does.
func WithLogger(log zerolog.Logger) Option { return func(o *options) { o.log = log } }

// WithProgress is called now and then, by one goroutine at a time, with the share that is done.
func WithProgress(report func(done float64)) Option { return func(o *options) { o.progress = report } }

// WithJobs limits how many runs go on at once. The default, or 0, is one for each core.
func WithJobs(jobs int) Option {
	return func(o *options) {
		if jobs > 0 {
			o.jobs = jobs
		}
	}
}

func (o *options) warn(warnings []string) {
	for _, warning := range warnings {
		o.log.Warn().Msg(warning)
	}
}
