package experiment

import (
	"fmt"
	"slices"
	"strings"
)

// aims are what a user may want more than the least traffic.
var aims = []struct{ key, text string }{
	{airtimeKey, "less airtime"}, {latencyKey, "lower latency"}, {successKey, "more answers"},
	{staleKey, "fewer stale answers"}, {inTimeKey, "more updates in time"}, {delayKey, "quicker updates"},
}

// advice names the best of the ranking, and the schemes that a user with another aim would take.
// It offers only schemes that do the work, and only for what the paired intervals show. It names those in doubt as such.
func (c *Comparison) advice() []string {
	var all []*candidate
	for _, standing := range c.Ranking {
		all = append(all, newCandidate(standing, c.scheme(standing.Scheme).Runs))
	}
	fit := where(all, func(s *candidate) bool { return s.Promised && !s.FallsShort })
	switch {
	case !all[0].Promised:
		return []string{"No scheme promised the requirement and kept it."}
	case len(c.Seeds) == 1:
		return []string{"One seed cannot tell chance from a difference, so it gives no advice; use more with --seeds."}
	case fit == nil:
		return []string{"Each scheme that promises the requirement leaves work undone that another does, so none is recommended."}
	case fit[0].samples[latencyKey].mean().N == 0:
		return []string{"No scheme that keeps the requirement answered a query, so these runs give no advice."}
	}
	first := fit[0]
	lines := []string{choice(where(fit, func(s *candidate) bool { return s.Rank == first.Rank })), "  " + first.profile()}
	doubtful := where(all, func(s *candidate) bool { return s.FallsShort && s.Rank == first.Rank })
	if doubtful != nil {
		lines = append(lines, fmt.Sprintf("Not shown to send more, but may leave work undone: %s. More seeds would tell.", namesOf(doubtful)))
	}
	unsure := where(all, func(s *candidate) bool { return s.Promised && s.FallsShort && !s.ShownShort })
	for _, aim := range aims {
		heading := fmt.Sprintf("For %s than %s", aim.text, first.Scheme)
		lines = append(lines, alternative(heading, aim.key, first, fit)...)
		lines = append(lines, passedOver(heading, aim.key, fit, unsure)...)
	}
	unpromised := where(all, func(s *candidate) bool { return s.class() == happensToKeep && !s.FallsShort })
	return append(lines, alternative(fmt.Sprintf("For less traffic than %s, without a promise", first.Scheme), bytesKey, first, unpromised)...)
}

func choice(best []*candidate) string {
	const among = "Of the schemes that promise the requirement and leave no more work undone than others"
	if len(best) == 1 {
		return fmt.Sprintf("Choose %s. %s, it sends least.", best[0].Scheme, among)
	}
	return fmt.Sprintf("These seeds cannot tell apart the traffic of %s: choose among them by the other figures, or use more seeds.\n"+
		"%s, none is shown to send less.", namesOf(best), among)
}

// alternative names those of some schemes that are shown to be better than the first in a criterion, and that no other
// is shown to surpass in it. It describes the one that sends least.
func alternative(aim, key string, first *candidate, others []*candidate) []string {
	better := where(others, func(s *candidate) bool { return s.shownBetter(first, key) })
	best := where(better, func(s *candidate) bool {
		return !slices.ContainsFunc(better, func(other *candidate) bool { return other.shownBetter(s, key) })
	})
	slices.SortStableFunc(best, byTraffic)
	switch len(best) {
	case 0:
		return nil
	case 1:
		return []string{fmt.Sprintf("%s: %s.", aim, best[0].Scheme), "  " + best[0].profile()}
	}
	return []string{fmt.Sprintf("%s: %s. In that figure, these seeds do not tell it from %s.", aim, best[0].Scheme, namesOf(best[1:])), "  " + best[0].profile()}
}

// passedOver names the schemes that are shown to be better in a criterion than all that can be offered,
// and that may fall short in their work by chance alone. Otherwise the offer would pass for the best there is.
func passedOver(aim, key string, fit, unsure []*candidate) []string {
	better := where(unsure, func(s *candidate) bool {
		return !slices.ContainsFunc(fit, func(other *candidate) bool { return !s.shownBetter(other, key) })
	})
	if better == nil {
		return nil
	}
	return []string{fmt.Sprintf("%s, if more seeds show that they do the work: %s.", aim, namesOf(better))}
}

// profile gives the means of the criteria, with what they leave out.
func (c *candidate) profile() string {
	mean := func(key string) *float64 { return c.samples[key].mean().Mean }
	text := fmt.Sprintf("%s: %s MB, %s s on the air; %s answered, in %s ms, %s stale", c.Scheme,
		figure(new(*mean(bytesKey)/1e6)), figure(mean(airtimeKey)), percent(mean(successKey)), figure(mean(latencyKey)), percent(mean(staleKey)))
	if mean(inTimeKey) != nil {
		text += fmt.Sprintf("; %s of updates in time, delay %s ms", percent(mean(inTimeKey)), figure(mean(delayKey))) + leftOutText(c.samples[delayKey].cases)
	}
	return text
}

func where(all []*candidate, keep func(*candidate) bool) (kept []*candidate) {
	for _, c := range all {
		if keep(c) {
			kept = append(kept, c)
		}
	}
	return kept
}

func namesOf(all []*candidate) string {
	var names []string
	for _, c := range all {
		names = append(names, c.Scheme)
	}
	return strings.Join(names, ", ")
}
