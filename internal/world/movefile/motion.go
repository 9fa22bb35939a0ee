package movefile

import (
	"math"
	"slices"

	"github.com/hopcache/hopcache/internal/input/reading"
	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/portable"
)

// motion is what the rows come to under one reading, in metres and seconds.
type motion struct {
	rows, nodes int
	times       int // different ones, as far as they were counted
	// Of the rows that have the time of the row before them, repeats are at its position, collapsed
	// ones are not, and clashes are further from it than the node goes in two steps.
	repeats, collapsed, clashes int
	// A step leads from one time of a node to its next, and a move is one that changes its position.
	steps, moves     int
	reversals, leaps int
	// length, takes and speed are those of the median move.
	length, takes, speed float64
	movesInX, movesInY   bool
	span, stays          float64       // the time from the first row to the last: of all nodes, and summed over each
	order                reading.Order // of each node's times, as the file lists them
	dated                bool          // whether its times look like dates
	vagueIDs             bool          // whether their column has one of the names of vagueID
	digest               uint64
}

// measure looks at nodes whose samples are in time order. Jitter is how far apart two fixes of one spot may be.
func measure(nodes []*sampled, origin sim.Time, jitter float64) motion {
	const mostTimes = 1 << 14
	m, times := motion{nodes: len(nodes), dated: stamp.Of(origin).IsDated()}, map[sim.Time]bool{}
	for _, node := range nodes {
		digest := uint64(0)
		for _, s := range node.samples {
			digest = portable.Mix(portable.Mix(digest+uint64(s.At-origin)) + math.Float64bits(s.X) + 3*math.Float64bits(s.Y))
			if len(times) < mostTimes {
				times[s.At] = true
			}
		}
		m.rows, m.digest = m.rows+len(node.samples), m.digest+digest // whatever the order of the nodes
		last := node.samples[len(node.samples)-1].At
		m.span, m.stays = max(m.span, last.Sub(origin).Seconds()), m.stays+last.Sub(node.samples[0].At).Seconds()
	}
	m.times = len(times)
	m.measureMoves(nodes)
	for _, node := range nodes {
		for i, s := range node.samples[1:] {
			if seconds := s.At.Sub(node.samples[i].At).Seconds(); seconds <= m.takes || !node.resumes[s.At] { // not across a gap
				m.countOddity(s.Distance(node.samples[i].Point), seconds, jitter)
			}
		}
	}
	return m
}

func (m *motion) measureMoves(nodes []*sampled) {
	const enough = 1 << 16 // moves, for their medians
	var lengths, takes, speeds []float64
	for _, node := range nodes {
		var heading mobility.Point
		for from, to := range steps(node.samples) {
			m.steps++
			way := mobility.Point{X: to.X - from.X, Y: to.Y - from.Y}
			if way == (mobility.Point{}) {
				continue
			}
			if m.moves%(1+m.rows/enough) == 0 {
				length, seconds := from.Distance(to.Point), to.At.Sub(from.At).Seconds()
				lengths, takes, speeds = append(lengths, length), append(takes, seconds), append(speeds, length/seconds)
			}
			if float64(way.X*heading.X)+float64(way.Y*heading.Y) < 0 {
				m.reversals++
			}
			m.moves, heading = m.moves+1, way
			m.movesInX, m.movesInY = m.movesInX || way.X != 0, m.movesInY || way.Y != 0
		}
	}
	m.length, m.takes, m.speed = median(lengths), median(takes), median(speeds)
}

// steps yields the last sample of each time with that of the next time.
func steps(samples []mobility.Sample) func(yield func(from, to mobility.Sample) bool) {
	return func(yield func(from, to mobility.Sample) bool) {
		from := -1
		for i, s := range samples {
			if i+1 < len(samples) && samples[i+1].At == s.At {
				continue
			}
			if from >= 0 && !yield(samples[from], s) {
				return
			}
			from = i
		}
	}
}

// median sorts values, and returns the lower of the middle ones, or 0.
func median[T float64 | sim.Time](values []T) T {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[(len(values)-1)/2]
}

func (m *motion) countOddity(metres, seconds, jitter float64) {
	const far, fast, factor = 1000, 100, 20 // m; m/s; times the usual speed
	switch {
	case seconds > 0 && metres > far && metres > seconds*max(fast, factor*m.speed):
		m.leaps++
	case seconds > 0:
	case metres == 0:
		m.repeats++
	case metres > max(2*m.length, jitter):
		m.collapsed, m.clashes = m.collapsed+1, m.clashes+1
	default:
		m.collapsed++
	}
}

func (m motion) collapsesOften() bool { return 10*m.collapsed >= m.rows && m.collapsed > 0 }

// zigzags reports whether the nodes turn back as often as rows would that are really of several nodes.
func (m motion) zigzags() bool { return 4*m.reversals >= m.moves && m.reversals > 1 }

// recurs reports whether the nodes have two rows or more, on average.
func (m motion) recurs() bool { return 2*m.nodes <= m.rows }

// fillsGrid reports whether nearly every node is listed at every time.
func (m motion) fillsGrid() bool {
	return min(m.times, m.nodes) > 1 && m.repeats+m.collapsed == 0 && 4*m.times*m.nodes <= 5*m.rows
}
