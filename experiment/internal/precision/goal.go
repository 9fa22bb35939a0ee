package precision

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/internal/input/textfile"
)

// Goal is the greatest half-width that the interval of a metric may have.
type Goal struct {
	Metric string
	// Width is in the metric's own unit, or in percent of its mean if the goal is relative.
	Width    float64
	Relative bool
}

// Parse reads goals such as "network.bytes=5%" and "queries.success_ratio=0.005". The caller checks the metrics.
func Parse(texts []string) (goals []Goal, err error) {
	for _, text := range texts {
		metric, value, ok := strings.Cut(text, "=")
		if !ok {
			return nil, fmt.Errorf("precision: expected METRIC=WIDTH such as network.bytes=5%%, not %s", textfile.Quote(text))
		}
		number, relative := strings.CutSuffix(strings.TrimSpace(value), "%")
		width, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		if err != nil || math.IsNaN(width) || math.IsInf(width, 0) || width <= 0 {
			return nil, fmt.Errorf("precision of %s: expected a half-width above 0, such as 5%% or 0.005, not %s", metric, textfile.Quote(value))
		}
		goals = append(goals, Goal{strings.TrimSpace(metric), width, relative})
	}
	return goals, nil
}

// Metrics returns the metric of each goal.
func Metrics(goals []Goal) (keys []string) {
	for _, g := range goals {
		keys = append(keys, g.Metric)
	}
	return keys
}

// measure returns an interval's half-width in the terms of Width.
func (g Goal) measure(mean, margin float64) float64 {
	if g.Relative && margin > 0 {
		return 100 * margin / math.Abs(mean)
	}
	return margin
}

func (g Goal) spell(width float64) string {
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.3g", width), 64) // it was just printed
	text := "±" + strconv.FormatFloat(rounded, 'f', -1, 64)
	if g.Relative {
		text += "%"
	}
	return text
}
