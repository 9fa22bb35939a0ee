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
// that several have is kept once. After an error the file has the runs that it had before.
func Merge(ctx context.Context, path string, parts []string, given ...Option) error {
	o, err := gather(given)
	if err != nil {
		return err
	} else if len(parts) == 0 {
		return badInput(errors.New("no part to merge"))
	}
	var origins []origin
	for _, name := range parts {
		part, err := store.Open(name)
		if err != nil {
			return err
		}
		builds, err := part.Builds()
		if err := errors.Join(err, part.Close()); err != nil {
			return err
		}
		origins = append(origins, origin{name, builds})
	}
	if err := o.checkBuilds(origins); err != nil { // before the file is created
		return err
	}
	whole, err := store.Create(ctx, path, o.log)
	if err != nil {
		return err
	}
	builds, err := whole.Builds()
	if err == nil {
		err = o.checkBuilds(append(origins, origin{path, builds}))
	}
	if err == nil {
		err = whole.Merge(ctx, without(parts, path))
	}
	return errors.Join(err, whole.Close())
}

// without leaves out the file itself, which a pattern such as *.db matches the second time.
func without(parts []string, path string) []string {
	whole, _ := os.Stat(path) // nil is the same as no file
	return slices.DeleteFunc(slices.Clone(parts), func(name string) bool {
		part, _ := os.Stat(name)
		return os.SameFile(part, whole)
	})
}

// ErrMixedBuilds is the refusal that [WithMixedBuilds] lifts.
var ErrMixedBuilds = errors.New("the results of different builds may not be comparable")

// origin is the builds of a file or a program.
type origin struct {
	name   string
	builds []store.Build
}

func (o *options) checkBuilds(origins []origin) error {
	var firstID, first string
	for _, from := range origins {
		for _, build := range from.builds {
			found := fmt.Sprintf("%s has build %s (%s)", from.name, build.ID, build.Description)
			if firstID == "" {
				firstID, first = build.ID, found
			} else if build.ID != firstID && !o.mixBuilds {
				return badInput(fmt.Errorf("%s, but %s: %w", found, first, ErrMixedBuilds))
			}
		}
	}
	return nil
}
