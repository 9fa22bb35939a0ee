package sweep

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/cespare/xxhash/v2"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment/internal/lineage"
	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/internal/run/extension"
)

// program is what the running program is known by, among the builds of a file.
//
// Its build id covers hopcache's source, but a user's code only as far as a few trials reach. So at a
// point that runs a user's code, it goes by its executable too, and must show that it agrees even with
// the runs of its own build id.
type program struct {
	build string
	// own has the quoted names of the user's schemes and extensions. An observer is in every run, and has "".
	own []string
}

func newProgram(build string, extra []consistency.Scheme) program {
	p := program{build: build}
	for _, scheme := range extra {
		p.own = append(p.own, strconv.Quote(scheme.Name()))
	}
	for _, e := range extension.All() {
		if e.Kind == extension.Observer {
			p.own = append(p.own, "")
		} else {
			p.own = append(p.own, strconv.Quote(e.Name))
		}
	}
	return p
}

// runsOwnCode reports whether a point names a user's scheme or extension, in a key, a group or a variant.
func (p program) runsOwnCode(point *store.Point) bool {
	return slices.ContainsFunc(p.own, func(name string) bool { return strings.Contains(string(point.Parameters), name) })
}

// at returns the name under which the program agrees with builds at a point.
func (p program) at(point *store.Point) string {
	if !p.runsOwnCode(point) {
		return p.build
	}
	return p.build + executableHash()
}

// executableHash is "" if the executable cannot be read. The build id then stands alone.
var executableHash = sync.OnceValue(func() string {
	file, err := os.Open("/proc/self/exe") // stays this build even if the user builds another under its name
	if err != nil {
		path, _ := os.Executable() // after a failure Open fails too
		file, err = os.Open(path)
	}
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }() // nothing was written
	digest := xxhash.New()
	if _, err := io.Copy(digest, file); err != nil {
		return ""
	}
	return fmt.Sprintf("+%016x", digest.Sum64())
})

// Unconfirmed returns how many of the experiment's runs this program, given its extra schemes, has
// neither made nor been seen to agree with. They may not be what its code gives. [Run] finds out.
func (r *Results) Unconfirmed(ctx context.Context, extra ...consistency.Scheme) (runs int, err error) {
	build, err := BuildID(ctx, extra...)
	if err != nil {
		return 0, err
	}
	this, links := newProgram(build, extra), r.archive.agreed()
	for _, b := range r.archive.present() {
		if !links.Agree(lineage.Scope{Point: b.home}, this.at(b.point), b.Build) {
			runs += b.Runs
		}
	}
	return runs, nil
}
