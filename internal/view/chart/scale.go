package chart

import (
	"math"
	"slices"
	"strconv"

	"github.com/hopcache/hopcache/sim/portable"
)

// scale maps the values of an axis to places.
type scale struct {
	low, high float64
	from, to  float64
	warp      warp
	// before and after are the room beyond low and high, as shares of the way between them.
	before, after float64
	ticks         []tick
}

// warp is how a scale departs from a linear one, in the words that follow the label of its axis.
type warp string

const (
	logarithmic warp = ", log scale"
	squareRoot  warp = ", square-root scale"
)

func (w warp) of(value float64) float64 {
	switch w {
	case logarithmic:
		return portable.Log(max(value, 1e-300))
	case squareRoot:
		return math.Sqrt(max(value, 0))
	}
	return value
}

type tick struct {
	value float64
	text  string
}

func (s *scale) between(from, to float64) *scale {
	s.from, s.to = from, to
	return s
}

func (s *scale) place(value float64) float64 {
	const farthest = 1000 // lengths of the axis, since viewers lose a line that ends much further out
	low := s.warp.of(s.low)
	share := min(max((s.warp.of(value)-low)/(s.warp.of(s.high)-low), -farthest), farthest)
	return s.from + float64((s.before+share)/(s.before+1+s.after)*(s.to-s.from))
}

func (s *scale) title(label string) string { return label + string(s.warp) }

func (s *scale) widestTick() (width float64) {
	for _, t := range s.ticks {
		width = max(width, textWidth(t.text))
	}
	return width
}

// crowded reports whether the texts of two ticks would touch if they stood side by side.
func (s *scale) crowded() bool {
	const gap = 3
	end := math.Inf(-1)
	for _, t := range s.ticks {
		if t.text == "" {
			continue
		}
		middle, half := s.place(t.value), textWidth(t.text)/2
		if middle-half < end+gap {
			return true
		}
		end = middle + half
	}
	return false
}

// thin takes away every other text.
func (s *scale) thin() {
	keep := true
	for i, t := range s.ticks {
		if t.text == "" {
			continue
		}
		if !keep {
			s.ticks[i].text = ""
		}
		keep = !keep
	}
}

// pad leaves a little room at both ends, for the markers there.
func (s *scale) pad() *scale {
	s.before, s.after = 0.03, 0.03
	return s
}

func categoryScale(names []string) *scale {
	s := &scale{low: -0.5, high: float64(len(names)) - 0.5}
	for i, name := range names {
		s.ticks = append(s.ticks, tick{float64(i), name})
	}
	return s
}

// farApart is the ratio of the largest value to the smallest from which an axis may be logarithmic.
const farApart = 20

// scalesAtMarks returns the scales whose ticks are the marks, the plainest first.
func scalesAtMarks(axis *Axis) []*scale {
	if len(axis.Marks) < 2 || axis.Shown != nil {
		return nil
	}
	linear := scale{low: axis.Marks[0], high: slices.Max(axis.Marks)}
	if linear.low == linear.high {
		return nil
	}
	for _, mark := range axis.Marks {
		linear.ticks = append(linear.ticks, tick{mark, Number(mark)})
	}
	log := linear
	log.warp = logarithmic
	if linear.low <= 0 || linear.high < farApart*linear.low {
		return []*scale{linear.pad()}
	}
	return []*scale{linear.pad(), log.pad()}
}

// Number has no exponent, and none of the last digits that arithmetic leaves behind.
func Number(value float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 12, 64), 64) // which reads all that FormatFloat writes
	if rounded == 0 {
		return "0" // and not -0
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// newScale covers all values with their intervals, unless the axis has fixed ends.
func newScale(axis *Axis, values []Value) *scale {
	var means, ends []float64
	for _, v := range values {
		low, high := axis.interval(v)
		means, ends = append(means, v.Mean), append(ends, low, high)
	}
	if axis.MayWarp && axis.Shown == nil && len(means) > 0 {
		slices.Sort(means)
		least, median, most := means[0], means[len(means)/2], slices.Max(means)
		switch {
		case !axis.Zero && least > 0 && most >= farApart*least:
			return logScale(least, slices.Max(ends)).pad()
		case axis.Zero && least >= 0 && most > 5*median:
			return rootScale(slices.Max(ends)).pad()
		}
	}
	if axis.Zero || len(ends) == 0 {
		ends = append(ends, 0)
	}
	whole := !slices.ContainsFunc(ends, fractional) // there is no 3.2 of nodes
	return roundScale(axis, slices.Min(ends), slices.Max(ends), whole).pad()
}

func fractional(value float64) bool {
	return math.Abs(value-math.Round(value)) > 1e-9
}

// logScale has ticks at 1, 2 and 5 times the powers of ten, from one below low to one above high.
func logScale(low, high float64) *scale {
	const mostTicks = 13
	_, exponent := roundStep(low / 10)
	s := &scale{warp: logarithmic}
	for ; s.high < high; exponent++ {
		for _, digit := range []float64{1, 2, 5} {
			value := digit * math.Pow10(exponent)
			if value <= low {
				s.low, s.ticks = value, nil
			}
			if s.high < high {
				s.high, s.ticks = value, append(s.ticks, tick{value, Number(value)})
			}
		}
	}
	if len(s.ticks) > mostTicks {
		s.thin()
	}
	return s
}

// rootScale spreads values that crowd near 0. It has the ticks of a round scale that are not too close
// to each other, and two smaller ones.
func rootScale(high float64) *scale {
	s := roundScale(&Axis{}, 0, high, false)
	step, top := s.ticks[1].value, len(s.ticks)-1
	ticks := []tick{{0, "0"}}
	for _, least := range []float64{step / 11, step / 2.6} {
		value, _ := roundStep(least)
		ticks = append(ticks, tick{value, Number(value)})
	}
	for i := 1; i <= top; i++ {
		if value := s.ticks[i].value; i <= 2 || i == top || i%2 == 0 && i < top-1 {
			ticks = append(ticks, tick{value, Number(value)})
		}
	}
	s.warp, s.ticks = squareRoot, ticks
	return s
}

// roundScale has ticks at multiples of 1, 2 or 5 times a power of ten. It goes on to the next tick
// at both ends, so that every point lies between two.
func roundScale(axis *Axis, low, high float64, whole bool) *scale {
	const mostSteps, slack = 8, 1e-9
	fixed := Range{math.Inf(-1), math.Inf(1)}
	if axis.Shown != nil {
		fixed = *axis.Shown
	}
	low, high = span(axis, fixed, low, high)
	step, exponent := roundStep((high - low) / mostSteps)
	if whole && step < 1 && high-low > 1 {
		step, exponent = 1, 0
	}
	s := &scale{low: low, high: high}
	for i := math.Floor(low/step + slack); i <= math.Ceil(high/step-slack); i++ {
		value := float64(i * step)
		if i == 0 {
			value = 0 // not -0
		}
		if value >= fixed.Low-float64(step*slack) && value <= fixed.High+float64(step*slack) {
			s.ticks = append(s.ticks, tick{value, strconv.FormatFloat(value, 'f', max(-exponent, 0), 64)})
			s.low, s.high = min(s.low, value), max(s.high, value)
		}
	}
	return s
}

// span moves low and high to the ends that are fixed, and apart if they then leave no room.
func span(axis *Axis, fixed Range, low, high float64) (from, to float64) {
	low, high = min(low, fixed.High), max(high, fixed.Low)
	if !math.IsInf(fixed.Low, 0) {
		low = fixed.Low
	}
	if !math.IsInf(fixed.High, 0) {
		high = fixed.High
	}
	size := max(math.Abs(low), math.Abs(high))
	switch {
	case size == 0 && fixed.High == 0:
		return -1, 0
	case size == 0:
		return 0, 1
	case high-low >= size*1e-9:
		return low, high
	}
	from, to = axis.interval(Value{low, size / 10})
	if from == fixed.High || to == fixed.Low { // only what is impossible is shown
		from, to = low-size/10, high+size/10
	}
	return max(from, fixed.Low), min(to, fixed.High)
}

// roundStep returns the smallest round step that is no less than least, and its power of ten.
func roundStep(least float64) (step float64, exponent int) {
	for math.Pow10(exponent) > least {
		exponent--
	}
	for ; ; exponent++ {
		for _, digit := range []float64{1, 2, 5} {
			if step := digit * math.Pow10(exponent); step >= least {
				return step, exponent
			}
		}
	}
}
