package sweep

import (
	"cmp"
	"errors"
	"slices"

	"github.com/hopcache/hopcache/experiment/internal/lineage"
	"github.com/hopcache/hopcache/experiment/internal/store"
)

// archive is what a sweep's file has, short of the results. It holds nothing open.
type archive struct {
	path string
	store.Catalogue
	// points has those of the file's last experiment first.
	points []lineage.Point
	// cells has the points of that experiment.
	cells map[string]bool
	// batches is by point.
	batches map[string][]batch
}

// batch is the finished runs of one build at one point of a file.
type batch struct {
	store.Batch
	path  string
	point *store.Point // as that file has it
	// home is the point that stands for it where the runs come together.
	home string
}

func withReader(path string, use func(*store.Reader) error) error {
	reader, err := store.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(use(reader), reader.Close())
}

func readArchive(path string, defaults *lineage.Defaults) (a *archive, err error) {
	err = withReader(path, func(r *store.Reader) error {
		defaults.InferChosen(r)
		batches, err := r.Batches()
		a = newArchive(path, r, batches)
		return err
	})
	return a, err
}

func newArchive(path string, r *store.Reader, batches []store.Batch) *archive {
	a := &archive{path: path, Catalogue: r.Catalogue, cells: map[string]bool{}, batches: map[string][]batch{}}
	for _, b := range batches {
		a.batches[b.Point] = append(a.batches[b.Point], batch{Batch: b, path: path, home: b.Point})
	}
	for _, p := range r.Points {
		var builds []string
		for i := range a.batches[p.ID] {
			b := &a.batches[p.ID][i]
			b.point = p
			builds = append(builds, b.Build)
		}
		slices.Sort(builds)
		a.points = append(a.points, lineage.Point{Point: p, Builds: builds})
	}
	for _, id := range r.Experiment.Cells {
		a.cells[id] = true
	}
	place := map[bool]int{true: 0, false: 1}
	slices.SortStableFunc(a.points, func(p, q lineage.Point) int { return cmp.Compare(place[a.cells[p.ID]], place[a.cells[q.ID]]) })
	return a
}

// present returns the batches of the file's last experiment.
func (a *archive) present() (batches []batch) {
	for _, p := range a.points {
		if a.cells[p.ID] {
			batches = append(batches, a.batches[p.ID]...)
		}
	}
	return batches
}

// agreed returns what earlier inquiries have shown.
func (a *archive) agreed() lineage.Links {
	links := lineage.Links{}
	for _, agreement := range a.Agreements {
		if batches := a.batches[agreement.Point]; len(batches) > 0 {
			links.Add(agreement, batches[0].Scheme)
		}
	}
	return links
}

// allBatches puts those without input files first, since they can be repeated anywhere.
func (a *archive) allBatches(defaults *lineage.Defaults) []batch {
	var plain, withFiles []batch
	for _, p := range a.points {
		if defaults.HasFiles(p.Point) {
			withFiles = append(withFiles, a.batches[p.ID]...)
		} else {
			plain = append(plain, a.batches[p.ID]...)
		}
	}
	return append(plain, withFiles...)
}

// first returns the run with the lowest seed.
func (b batch) first() (*store.Run, error) { return store.ReadRun(b.path, b.point, b.FirstSeed) }

// all returns the runs by seed. It holds them in memory, so that the file is not open meanwhile.
func (b batch) all() (runs []*store.Run, err error) {
	err = withReader(b.path, func(r *store.Reader) error {
		return r.EachRun(b.point, func(run *store.Run) error {
			if run.Build == b.Build && run.Result != nil {
				runs = append(runs, run)
			}
			return nil
		})
	})
	return runs, err
}

func countRuns(batches []batch) (runs int) {
	for _, b := range batches {
		runs += b.Runs
	}
	return runs
}
