package sweep

import (
	"cmp"
	"context"
	"slices"

	"github.com/hopcache/hopcache/experiment/internal/lineage"
	"github.com/hopcache/hopcache/experiment/internal/store"
)

// union is several files as they will be once they are merged.
type union struct {
	*inquiry
	archive
	parts     []store.Part
	positions map[string]int // in points, by id
}

// unite relates the points of the files, and refuses builds that do not agree.
func unite(ctx context.Context, o options, paths []string) (*union, error) {
	q, err := newInquiry(o, o.schemes, "")
	if err != nil {
		return nil, err
	}
	var files []*archive
	builds := map[string]bool{}
	for _, path := range paths {
		file, err := readArchive(path, q.defaults)
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return nil, err
		}
		files = append(files, file)
		for _, p := range file.points {
			for _, build := range p.Builds {
				builds[build] = true
			}
		}
	}
	if len(builds) > 1 {
		q.build, err = BuildID(ctx, o.schemes...)
	}
	if err != nil {
		return nil, err
	}
	u := &union{inquiry: q, positions: map[string]int{}}
	u.batches, u.Aliases = map[string][]batch{}, map[string]string{}
	for _, file := range files {
		if err := u.add(ctx, file); err != nil {
			return nil, err
		}
	}
	if o.mixBuilds || len(builds) < 2 {
		return u, nil
	}
	return u, u.compareBuilds(ctx)
}

func (u *union) add(ctx context.Context, file *archive) error {
	matches := u.defaults.Match(file.points, u.points, u.Aliases)
	repeats := make([][]*repeat, len(matches))
	for i, match := range matches {
		if match.Stored != nil {
			repeats[i] = slices.Concat(proofs(match, u.batches[match.Stored.ID], nil), proofs(match, file.batches[file.points[i].ID], nil))
		}
	}
	if err := u.repeatAll(ctx, slices.Concat(repeats...)); err != nil {
		return err
	}
	part := store.Part{Path: file.path, Homes: map[string]store.Home{}}
	for i, p := range file.points {
		proven, err := u.proven(repeats[i]...)
		if err != nil {
			return err
		}
		stored := matches[i].Stored
		if !proven {
			stored = nil
		}
		part.Homes[p.ID] = u.house(p, stored, file.batches[p.ID])
	}
	u.learn(file, part.Homes)
	u.parts = append(u.parts, part)
	return nil
}

// learn takes in what a file knows of its points, under the ids of their homes.
func (u *union) learn(file *archive, homes map[string]store.Home) {
	for alias, point := range file.Aliases {
		if home, known := homes[point]; known {
			u.Aliases[alias] = home.ID
		}
	}
	for _, a := range file.Agreements {
		if home, known := homes[a.Point]; known {
			a.Point = home.ID
			u.Agreements = append(u.Agreements, a)
		}
	}
	for _, b := range file.Outdated {
		if home, known := homes[b.Point]; known {
			u.Outdated = append(u.Outdated, store.BatchID{Point: home.ID, Build: b.Build})
		}
	}
}

// house files a point's batches under the stored point that stands for it, or else under itself.
func (u *union) house(p lineage.Point, stored *store.Point, batches []batch) store.Home {
	home := store.Home{Point: u.defaults.Complete(p.Point)}
	switch {
	case stored == nil:
		u.positions[p.ID] = len(u.points)
		u.points = append(u.points, lineage.Point{Point: home.Point})
	case stored.ID == p.ID:
		home.Point = stored
	default:
		home = u.defaults.Home(p.Point, stored)
		u.Aliases[p.ID] = home.ID
	}
	joined := &u.points[u.positions[home.ID]]
	joined.Point = home.Point
	for _, b := range batches {
		b.home = home.ID
		if !slices.Contains(joined.Builds, b.Build) {
			joined.Builds = slices.Sorted(slices.Values(append(joined.Builds, b.Build)))
			u.batches[home.ID] = append(u.batches[home.ID], b)
		}
	}
	return home
}

// compareBuilds wants agreement among the builds of each point, then of each scheme, then among all.
func (u *union) compareBuilds(ctx context.Context) error {
	u.links = u.agreed()
	for _, agreement := range u.found {
		u.links.Add(agreement, u.batches[agreement.Point][0].Scheme)
	}
	if err := u.compareTwins(); err != nil {
		return err
	}
	batches := u.allBatches(u.defaults)
	u.demandWithin(batches, func(b batch) lineage.Scope { return lineage.Scope{Point: b.home} })
	u.demandOwnCode(batches)
	u.demandWithin(batches, func(b batch) lineage.Scope { return lineage.Scope{Scheme: b.Scheme} })
	u.demandWithin(batches, func(batch) lineage.Scope { return lineage.Scope{} })
	objecting, err := u.settle(ctx)
	if len(objecting) > 0 {
		return objecting[0].objection
	}
	return err
}

// demandOwnCode plans a repeat at each point that runs a user's code, unless all builds agree there.
// That two builds agree elsewhere says nothing of it.
func (u *union) demandOwnCode(batches []batch) {
	builds := map[string]bool{}
	for _, b := range batches {
		builds[b.Build] = true
	}
	for _, b := range batches {
		for build := range builds {
			if scope := (lineage.Scope{Point: b.home}); u.runsOwnCode(b.point) && !u.links.Agree(scope, build, b.Build) {
				u.demand(b, scope, nil)
			}
		}
	}
}

// compareTwins needs no repeat where two builds have both done a point's first run.
func (u *union) compareTwins() error {
	for _, p := range u.points {
		batches := u.batches[p.ID]
		for i := 1; i < len(batches); i++ {
			first, b := batches[0], batches[i]
			if first.FirstSeed != b.FirstSeed {
				continue
			}
			kept, errKept := first.first()
			offered, errOffered := b.first()
			if err := cmp.Or(errKept, errOffered); err != nil {
				return err
			}
			if err := u.checkTwins(kept, offered, b.path); err != nil {
				return err
			}
			u.record(b, first.Build)
		}
	}
	return nil
}

// demandWithin plans repeats in each scope whose builds are not known to agree with each other.
func (u *union) demandWithin(batches []batch, scopeOf func(batch) lineage.Scope) {
	firsts, divided := map[lineage.Scope]string{}, map[lineage.Scope]bool{}
	for _, b := range batches {
		scope := scopeOf(b)
		firsts[scope] = cmp.Or(firsts[scope], b.Build)
		divided[scope] = divided[scope] || !u.links.Agree(scope, firsts[scope], b.Build)
	}
	for _, b := range batches {
		if scope := scopeOf(b); divided[scope] {
			u.demand(b, scope, nil)
		}
	}
}

func (u *union) catalogue() store.Catalogue {
	c := store.Catalogue{Aliases: u.Aliases, Agreements: slices.Concat(u.Agreements, u.found), Outdated: u.Outdated}
	for _, p := range u.points {
		c.Points = append(c.Points, p.Point)
	}
	return c
}
