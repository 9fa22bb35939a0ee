package schema

import (
	"fmt"
	"math"
	"strings"
)

// Slack is the share of all cases, such as queries, by which two schemes may differ and still have done the same work.
const Slack = 0.01

// Cases counts those that a figure leaves out, of all that there were.
type Cases struct{ LeftOut, All int }

// Plus returns the sum.
func (c Cases) Plus(other Cases) Cases { return Cases{c.LeftOut + other.LeftOut, c.All + other.All} }

// Share returns the part that is left out, or 0 of no cases.
func (c Cases) Share() float64 { return float64(c.LeftOut) / float64(max(c.All, 1)) }

func (c Cases) String() string { return fmt.Sprintf("%d of %d", c.LeftOut, c.All) }

// Population is the cases that a figure is taken over. All its fields are empty if the figure leaves none out.
type Population struct {
	// Kept and All are the paths of two counts. Rest names the difference, as in "failed queries".
	Kept, All, Rest string
}

// Population returns that of the figure at a path.
func (s Schema[R]) Population(path string) Population {
	f := s.Find(path)
	if f.Over == "" {
		return Population{}
	}
	kept := s.Find(f.beside(f.Over))
	return Population{kept.Path, kept.beside(kept.Of), kept.Rest}
}

// Cases returns what a figure of this population leaves out in a result.
func (s Schema[R]) Cases(result *R, p Population) Cases {
	kept, all := s.Number(result, p.Kept), s.Number(result, p.All)
	if kept == nil || all == nil {
		return Cases{}
	}
	return Cases{int(*all - *kept), int(*all)}
}

// Biased reports whether a difference, own less base, may be due to the cases that the two leave out:
// the side that it favours leaves out more than Slack beyond the other. Those cases can move a share only as far as they reach.
func (f *Field[R]) Biased(difference float64, own, base Cases) bool {
	excess := own.Share() - base.Share()
	baseLooksBetter := f.Better == "less" && difference > 0 || f.Better == "more" && difference < 0
	if baseLooksBetter {
		excess = -excess
	}
	return difference != 0 && excess > Slack && (!f.Share || math.Abs(difference) <= excess)
}

// beside returns the path of a field that a tag names: by its name within the same section, or by its whole path.
func (f *Field[R]) beside(name string) string {
	if strings.Contains(name, ".") {
		return name
	}
	return f.Path[:strings.LastIndexByte(f.Path, '.')+1] + name
}
