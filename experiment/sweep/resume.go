package sweep

import (
	"context"
	"errors"
	"slices"

	"github.com/hopcache/hopcache/experiment/internal/farm"
	"github.com/hopcache/hopcache/experiment/internal/grid"
	"github.com/hopcache/hopcache/experiment/internal/lineage"
	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/experiment/internal/wire"
)

// resume relates the grid to what the file has. It returns the runs that are left to do, and what
// the file is to learn before the first of them.
func (s *session) resume(ctx context.Context, path string) (*farm.Queue, store.Catalogue, error) {
	var none store.Catalogue
	q, err := newInquiry(s.options, s.experiment.extra, s.build.ID)
	if err != nil {
		return nil, none, err
	}
	stored, err := readArchive(path, q.defaults)
	if err != nil {
		return nil, none, err
	}
	q.recall(stored)
	aliases, err := s.adopt(ctx, q, stored)
	if err != nil {
		return nil, none, err
	}
	moves, err := s.followInputs(ctx, path)
	if err == nil && len(moves) > 0 {
		stored, err = readArchive(path, q.defaults)
	}
	if err != nil {
		return nil, none, err
	}
	queue, err := s.missing()
	if err != nil {
		return nil, none, err
	}
	if err := s.compareBuilds(ctx, q, stored, queue); err != nil {
		return nil, none, errors.Join(err, s.store.Move(ctx, undo(moves)))
	}
	learnt := store.Catalogue{Aliases: aliases, Agreements: q.found}
	for _, p := range s.grid.Points {
		learnt.Points = append(learnt.Points, &p.Point)
	}
	for _, p := range stored.Points {
		if s.grid.Point(p.ID) == nil {
			learnt.Points = append(learnt.Points, q.defaults.Complete(p))
		}
	}
	return queue, learnt, nil
}

// adopt finds the grid's points that another build has stored under other ids, and returns those ids by this build's.
func (s *session) adopt(ctx context.Context, q *inquiry, stored *archive) (map[string]string, error) {
	wanted := make([]lineage.Point, len(s.grid.Points))
	for i, p := range s.grid.Points {
		wanted[i] = lineage.Point{Point: &p.Point, Builds: []string{s.build.ID}, Plan: p}
	}
	matches := q.defaults.Match(wanted, stored.points, stored.Aliases)
	proofs := make([][]*repeat, len(matches))
	for i, match := range matches {
		if match.Doubt != "" {
			b := stored.batches[match.Stored.ID][0]
			proofs[i] = []*repeat{{batch: b, task: s.grid.Points[i].Task(b.FirstSeed), doubt: match.Doubt}}
		}
	}
	if err := q.repeatAll(ctx, slices.Concat(proofs...)); err != nil {
		return nil, err
	}
	homes, aliases := map[string]store.Home{}, map[string]string{}
	for i, match := range matches {
		own := wanted[i].Point
		if match.Stored == nil || match.Stored.ID == own.ID {
			continue
		}
		proven, err := q.proven(proofs[i]...)
		if err != nil {
			return nil, err
		}
		if proven {
			homes[own.ID], aliases[own.ID] = q.defaults.Home(own, match.Stored), match.Stored.ID
		}
	}
	s.grid.Adopt(homes)
	return aliases, nil
}

// missing returns the runs of the shard that are not yet done.
func (s *session) missing() (*farm.Queue, error) {
	queue := farm.NewQueue(s.grid.Runs(), func(run int) bool { return s.shards == 1 || s.grid.Shard(run, s.shards) == s.shard-1 })
	s.state.Total = queue.Remaining()
	err := s.store.EachRow(func(point string, seed int64, done bool) {
		run, ours := s.grid.Find(point, seed)
		if !ours {
			s.state.Other++
		} else if done {
			queue.Succeed(run)
		}
	})
	s.state.Earlier = s.state.Total - queue.Remaining()
	return queue, err
}

// compareBuilds refuses to add to the runs of a build that does not agree with this one. With nothing
// to add it only warns, for whoever has corrected a scheme and expects new results.
func (s *session) compareBuilds(ctx context.Context, q *inquiry, stored *archive, queue *farm.Queue) error {
	if s.mixBuilds {
		return nil
	}
	adding := queue.Remaining() > 0
	var present []batch
	newPoints, addsTo := false, map[string]bool{} // by scheme
	for _, p := range s.growing(queue) {
		addsTo[lineage.Scheme(&p.Point)] = true
		newPoints = newPoints || len(stored.batches[p.ID]) == 0
		for _, b := range stored.batches[p.ID] {
			q.demand(b, lineage.Scope{Point: b.home}, s.taskFor(b))
		}
	}
	for _, p := range s.grid.Points {
		present = append(present, stored.batches[p.ID]...)
	}
	// A new point has no run to repeat, but will be drawn beside those that have.
	if newPoints || !adding {
		for _, b := range present {
			q.demand(b, lineage.Scope{Scheme: b.Scheme}, s.taskFor(b))
		}
	}
	if adding {
		all := slices.Concat(present, stored.allBatches(q.defaults))
		for _, b := range all {
			if addsTo[b.Scheme] {
				q.demand(b, lineage.Scope{Scheme: b.Scheme}, s.taskFor(b))
			}
		}
		for _, b := range all {
			q.demand(b, lineage.Scope{}, s.taskFor(b))
		}
	}
	err := q.settle(ctx)
	if !adding && errors.Is(err, ErrMixedBuilds) {
		s.log.Warn().Msgf("there is no run to add, but %v", err)
		return nil
	}
	return err
}

// growing returns the points that have runs left to do.
func (s *session) growing(queue *farm.Queue) (points []*grid.Point) {
	count := len(s.grid.Points)
	for position, p := range s.grid.Points {
		for run := position; run < s.grid.Runs(); run += count {
			if queue.Wants(run) {
				points = append(points, p)
				break
			}
		}
	}
	return points
}

// taskFor returns a batch's first run as the grid would do it, or nil if the grid has none such.
func (s *session) taskFor(b batch) *wire.Task {
	p := s.grid.Point(b.home)
	if p == nil {
		return nil
	}
	return p.Task(b.FirstSeed)
}
