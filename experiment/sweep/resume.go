package sweep

import (
	"context"
	"errors"
	"slices"

	"github.com/hopcache/hopcache/experiment/internal/farm"
	"github.com/hopcache/hopcache/experiment/internal/grid"
	"github.com/hopcache/hopcache/experiment/internal/lineage"
	"github.com/hopcache/hopcache/experiment/internal/store"
)

// resume relates the grid to what the file has. It returns the runs that are left to do, and what
// the file is to learn before the first of them.
func (s *session) resume(ctx context.Context) (*farm.Queue, store.Catalogue, error) {
	path := s.path
	var none store.Catalogue
	q, err := newInquiry(s.options, s.experiment.extra, s.build.ID)
	if err != nil {
		return nil, none, err
	}
	stored, err := readArchive(path, q.defaults)
	if err != nil {
		return nil, none, err
	}
	q.links = stored.agreed()
	aliases, disproved, err := s.adopt(ctx, q, stored)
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
	outdated, err := s.compareBuilds(ctx, q, stored, queue)
	if err != nil {
		return nil, none, errors.Join(err, s.store.Move(ctx, undo(moves)))
	}
	learnt := s.catalogue(q, stored, outdated)
	learnt.Aliases = aliases
	if s.redo {
		queue, err = s.retire(ctx, slices.Concat(disproved, outdated))
	} else {
		s.state.Outdated = countRuns(outdated)
	}
	return queue, learnt, err
}

// adopt finds the grid's points that another build has stored under other ids, and returns those ids
// by this build's. It also returns the batches that would stand for a point if they had been repeated.
func (s *session) adopt(ctx context.Context, q *inquiry, stored *archive) (aliases map[string]string, disproved []batch, err error) {
	wanted := make([]lineage.Point, len(s.grid.Points))
	for i, p := range s.grid.Points {
		wanted[i] = lineage.Point{Point: &p.Point, Builds: []string{s.build.ID}, Plan: p}
	}
	matches := q.defaults.Match(wanted, stored.points, stored.Aliases)
	repeats := make([][]*repeat, len(matches))
	for i, match := range matches {
		if match.Stored != nil {
			repeats[i] = proofs(match, stored.batches[match.Stored.ID], s.grid.Points[i])
		}
	}
	if err := q.repeatAll(ctx, slices.Concat(repeats...)); err != nil {
		return nil, nil, err
	}
	homes, aliases := map[string]store.Home{}, map[string]string{}
	for i, match := range matches {
		own := wanted[i].Point
		if match.Stored == nil || match.Stored.ID == own.ID {
			continue
		}
		proven, err := q.proven(repeats[i]...)
		switch {
		case err != nil:
			return nil, nil, err
		case proven:
			homes[own.ID], aliases[own.ID] = q.defaults.Home(own, match.Stored), match.Stored.ID
		default:
			disproved = append(disproved, stored.batches[match.Stored.ID]...)
		}
	}
	s.grid.Adopt(homes)
	return aliases, disproved, nil
}

// missing returns the runs of the shard, or of the precision's present stage, that are not yet done.
func (s *session) missing() (queue *farm.Queue, err error) {
	if s.grid.Goals != nil {
		s.allotment = newAllotment(s.grid)
		if err := withReader(s.path, s.allotment.advance); err != nil {
			return nil, err
		}
	}
	queue = s.queueOf(s.allotment.has)
	s.state.Total = queue.Remaining()
	s.state.Other, err = s.strikeOff(queue)
	s.state.Earlier = s.state.Total - queue.Remaining()
	return queue, err
}

// queueOf returns the wanted runs of the shard.
func (s *session) queueOf(wanted func(run int) bool) *farm.Queue {
	return farm.NewQueue(s.grid.Runs(), func(run int) bool {
		return wanted(run) && (s.shards == 1 || s.grid.Shard(run, s.shards) == s.shard-1)
	})
}

// strikeOff settles the runs that the file has as done, and counts its rows that are not of the grid.
func (s *session) strikeOff(queue *farm.Queue) (others int, err error) {
	err = s.store.EachRow(func(point string, seed int64, done bool) {
		run, ours := s.grid.Find(point, seed)
		if !ours {
			others++
		} else if done {
			queue.Succeed(run)
		}
	})
	return others, err
}

// compareBuilds repeats a run at each of the grid's points that this program is not known to agree
// with, since what holds at one point says nothing of another. It returns the batches that differ, and
// refuses to add runs beside them unless they are to be redone.
func (s *session) compareBuilds(ctx context.Context, q *inquiry, stored *archive, queue *farm.Queue) (outdated []batch, err error) {
	if s.mixBuilds {
		return nil, nil
	}
	refuses := queue.Remaining() > 0 && !s.redo
	q.thorough = !refuses
	for _, p := range s.grid.Points {
		for _, b := range stored.batches[p.ID] {
			q.demand(b, lineage.Scope{Point: b.home}, p)
		}
	}
	if refuses {
		s.demandOthers(q, stored, queue)
	}
	objecting, err := q.settle(ctx)
	switch {
	case err != nil || len(objecting) == 0:
		return nil, err
	case refuses:
		return nil, objecting[0].objection
	case !s.redo:
		s.log.Warn().Msgf("there is no run to add, but %v", objecting[0].objection)
	}
	// Where two builds have agreed before, only one was repeated.
	agreed := stored.agreed()
	for _, r := range objecting {
		for _, b := range stored.batches[r.home] {
			if agreed.Agree(lineage.Scope{Point: r.home}, r.Build, b.Build) {
				outdated = append(outdated, b)
			}
		}
	}
	return outdated, nil
}

// demandOthers is for the runs of earlier experiments, which an export has beside the new ones. It
// wants one repeat for each scheme that gains runs, and one for each build.
func (s *session) demandOthers(q *inquiry, stored *archive, queue *farm.Queue) {
	addsTo := map[string]bool{} // by scheme
	for _, p := range s.growing(queue) {
		addsTo[lineage.Scheme(&p.Point)] = true
	}
	all := stored.allBatches(q.defaults)
	for _, b := range all {
		if addsTo[b.Scheme] {
			q.demand(b, lineage.Scope{Scheme: b.Scheme}, nil)
		}
	}
	for _, b := range all {
		q.demand(b, lineage.Scope{}, nil)
	}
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

// catalogue returns the points, and what is now known of their builds.
func (s *session) catalogue(q *inquiry, stored *archive, outdated []batch) store.Catalogue {
	c := store.Catalogue{Agreements: q.found}
	for _, b := range stored.Outdated {
		if s.mixBuilds || s.grid.Point(b.Point) == nil { // nothing new is known of it
			c.Outdated = append(c.Outdated, b)
		}
	}
	differs := map[string]bool{} // by point
	for _, b := range outdated {
		if !s.redo {
			c.Outdated, differs[b.home] = append(c.Outdated, b.BatchID), true
		}
	}
	for _, p := range s.grid.Points {
		c.Points = append(c.Points, &p.Point)
		// The runs that this executable adds will have its build id.
		doubtful := s.mixBuilds && len(stored.batches[p.ID]) > 0 || differs[p.ID]
		if this := q.at(&p.Point); this != q.build && !doubtful {
			c.Agreements = append(c.Agreements, store.Agreement{Point: p.ID, Build: this, Other: q.build})
		}
	}
	for _, p := range stored.Points {
		if s.grid.Point(p.ID) == nil {
			c.Points = append(c.Points, q.defaults.Complete(p))
		}
	}
	return c
}

// retire takes batches out of the file's runs, and returns the runs that are then left to do.
func (s *session) retire(ctx context.Context, batches []batch) (*farm.Queue, error) {
	var ids []store.BatchID
	for _, b := range batches {
		ids = append(ids, b.BatchID)
	}
	if err := s.store.Retire(ctx, ids); err != nil {
		return nil, err
	}
	s.state.Replaced = countRuns(batches)
	return s.missing()
}
