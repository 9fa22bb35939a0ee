package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/rs/zerolog"
	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/internal/input/textfile"
)

var logLevels = []string{"debug", "info", "warn", "error"}

func (a *app) openLog() error {
	level, err := zerolog.ParseLevel(a.logLevel)
	if err != nil || !slices.Contains(logLevels, level.String()) {
		return fmt.Errorf("--log-level: unknown level %q%s", a.logLevel, textfile.OneOf(a.logLevel, logLevels))
	}
	a.log = zerolog.New(consoleOn(a.stderr, isTerminal(a.stderr))).Level(level)
	return nil
}

func consoleOn(out io.Writer, colour bool) io.Writer {
	return zerolog.SyncWriter(zerolog.ConsoleWriter{
		Out: out, NoColor: !colour,
		PartsExclude: []string{zerolog.TimestampFieldName}, FieldsOrder: []string{"t", "node"},
	})
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func (a *app) addJSONFlag(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&a.json, "json", false, "print JSON for scripts")
}

// print writes a value to stdout, as text or as JSON.
func (a *app) print(value fmt.Stringer) error {
	if !a.json {
		_, err := io.WriteString(a.stdout, value.String())
		return err
	}
	encoder := json.NewEncoder(a.stdout)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// watch returns the options that log and show progress, and a function that clears the bar.
func (a *app) watch(what string) (options []experiment.Option, done func()) {
	show, done := a.progress(what)
	return []experiment.Option{experiment.WithLogger(a.log), experiment.WithProgress(show)}, done
}

// progress returns the functions that move a bar and clear it. The bar appears only on a terminal,
// and only once the work has proved long.
func (a *app) progress(what string) (show func(share float64), done func()) {
	const (
		steps = 1000
		after = 500 * time.Millisecond
	)
	if !isTerminal(a.stderr) || a.log.GetLevel() < zerolog.WarnLevel {
		return func(float64) {}, func() {}
	}
	var bar *progressbar.ProgressBar
	began := time.Now() //nolint:forbidigo // only the bar sees it
	show = func(share float64) {
		if bar == nil && time.Since(began) >= after { //nolint:forbidigo // only the bar sees it
			bar = progressbar.NewOptions(steps,
				progressbar.OptionSetWriter(a.stderr), progressbar.OptionSetDescription(what),
				progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
		}
		if bar != nil {
			_ = bar.Set(int(share * steps)) // a bar that cannot be drawn is no reason to stop
		}
	}
	return show, func() {
		if bar != nil {
			_ = bar.Clear()
		}
	}
}
