package actortest

import "slices"

// shrink takes steps for as long as one leads to a schedule that still fails.
func shrink(failing schedule, fails func(schedule) bool) schedule {
	for {
		candidates := failing.simpler()
		i := slices.IndexFunc(candidates, fails)
		if i < 0 {
			return failing
		}
		failing = candidates[i]
	}
}

// simpler returns the schedules that are a step simpler, the likeliest first. A deviation may have
// caused messages, so another may have to strike earlier once it is gone.
func (s schedule) simpler() []schedule {
	candidates := s.withOneLess()
	if s.queriesAfterCommits {
		candidates = append(candidates, schedule{deviations: s.deviations, peeks: s.peeks})
	}
	candidates = append(candidates, s.withOneEarlier()...)
	for _, less := range s.withOneLess() {
		candidates = append(candidates, less.withOneEarlier()...)
		candidates = append(candidates, less.withOneLess()...)
	}
	if s.peeks {
		candidates = append(candidates, schedule{deviations: s.deviations, queriesAfterCommits: s.queriesAfterCommits})
	}
	return candidates
}

func (s schedule) withOneLess() (candidates []schedule) {
	for i := range s.deviations {
		less := s
		less.deviations = slices.Delete(slices.Clone(s.deviations), i, i+1)
		candidates = append(candidates, less)
	}
	return candidates
}

func (s schedule) withOneEarlier() (candidates []schedule) {
	for i, d := range s.deviations {
		if d.nth > 1 {
			earlier := s
			earlier.deviations = slices.Clone(s.deviations)
			earlier.deviations[i].nth--
			candidates = append(candidates, earlier)
		}
	}
	return candidates
}
