package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/hopcache/hopcache/experiment/internal/store"
)

// Merge adds the runs of the parts to the file at path, which it creates if there is none. A run
// that several have is kept once. If several builds made the runs, it compares some, repeating them
// where it must, and refuses with [ErrMixedBuilds] if one differs. After an error the file has the
// runs that it had before.
func Merge(ctx context.Context, path string, parts []string, given ...Option) (err error) {
	o, err := gather(given)
	switch {
	case err != nil:
		return err
	case o.redo:
		return badInput(errors.New("a merge redoes no runs; a sweep does"))
	case len(parts) == 0:
		return badInput(errors.New("no part to merge"))
	}
	// A file that is there is locked before it is read. A new one is made only once nothing speaks against the merge.
	var whole *store.Writer
	sources := without(parts, path)
	if _, absent := os.Stat(path); absent == nil {
		if whole, err = store.Create(ctx, path, o.log); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, whole.Close()) }()
		sources = append([]string{path}, sources...)
	}
	u, err := unite(ctx, o, sources)
	if err != nil {
		return err
	}
	if whole == nil {
		if whole, err = store.Create(ctx, path, o.log); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, whole.Close()) }()
	} else {
		u.parts = u.parts[1:]
	}
	return whole.Merge(ctx, store.Merger{Parts: u.parts, Catalogue: u.catalogue(), Check: o.checkTwins})
}

// without leaves out the file itself, which a pattern such as *.db matches the second time.
func without(parts []string, path string) []string {
	whole, _ := os.Stat(path) // nil is the same as no file
	return slices.DeleteFunc(slices.Clone(parts), func(name string) bool {
		part, _ := os.Stat(name)
		return os.SameFile(part, whole)
	})
}

// checkTwins compares two results of one run, of which the second is from a part.
func (o *options) checkTwins(kept, offered *store.Run, part string) error {
	differences := store.Differences(kept.Result, offered.Result)
	switch {
	case len(differences) == 0:
		return nil
	case kept.InputHash != offered.InputHash:
		return badInput(fmt.Errorf("%s has %s from other input files; nothing was merged", part, nameOf(offered)))
	case kept.Build == offered.Build:
		return fmt.Errorf("%s has another result for %s from the same build, so its scheme does not repeat: %s; nothing was merged",
			part, nameOf(offered), describe(differences))
	case o.mixBuilds:
		return nil
	}
	return badInput(fmt.Errorf("%w: %s has build %s, but in %s it has build %s, and another result: %s",
		ErrMixedBuilds, nameOf(kept), kept.Build, part, offered.Build, describe(differences)))
}
