package experiment

import (
	"fmt"
	"math"
	"strconv"

	"github.com/hopcache/hopcache/internal/view/replay"
)

// forReplay returns what the replay page shows of a result.
func (r *Result) forReplay() replay.Summary {
	h := headlineOf(r.Scenario)
	s := replay.Summary{
		Title: fmt.Sprintf("%s, seed %d", h.Scheme, h.Seed), Subtitle: h.world(),
		Text: r.String(), ByMessage: r.Network.ByMessage,
	}
	for _, m := range MetricsOf(r) {
		s.Figures = append(s.Figures, replay.Figure{Label: m.Label, Value: m.textIn(r) + leftOutText(m.sample([]*Result{r}).cases)})
	}
	return s
}

// textIn shows the metric's value in one run, in the unit of its label.
func (m Metric) textIn(r *Result) string {
	value := m.Of(r)
	switch {
	case value == nil && m.IsLifetime():
		return "none"
	case value == nil:
		return figure(nil)
	case m.Scale == 1 && *value == math.Trunc(*value):
		return strconv.FormatFloat(*value, 'f', 0, 64)
	}
	return figure(new(*value * m.Scale))
}
