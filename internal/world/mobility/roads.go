package mobility

import (
	"math"
	"time"

	"github.com/hopcache/hopcache/sim"
)

// Manhattan is a grid of streets. Each node keeps one speed, and never turns back. At a crossing it goes
// straight on with a chance of a half, and to either side with a quarter. At the edge it takes any other street.
//
// Those chances are the same for a way and for its reverse, so all streets carry the same traffic.
type Manhattan struct {
	Area Area
	// Block is the distance between streets, in metres. It is stretched so that streets run along all edges.
	Block              float64
	MinSpeed, MaxSpeed float64       // metres a second, above 0
	Pause              time.Duration // at each crossing
}

// Track returns one node's movement, in the model's steady state from the first instant.
func (m Manhattan) Track(rand sim.Rand) Track {
	blocks := func(metres float64) int { return max(1, int(math.Round(metres/m.Block))) }
	streets := &grid{area: m.Area, last: crossing{blocks(m.Area.Width), blocks(m.Area.Height)}}
	speed := rand.Between(m.MinSpeed, m.MaxSpeed)
	return Waypoint{MinSpeed: speed, MaxSpeed: speed, Pause: m.Pause}.follow(streets, rand)
}

// crossing counts blocks from the origin. The difference of two neighbours is a heading.
type crossing struct{ x, y int }

// grid is one node's way through the streets.
type grid struct {
	area        Area
	last        crossing
	at, heading crossing
}

func (g *grid) longestLeg() float64 {
	return max(g.area.Width/float64(g.last.x), g.area.Height/float64(g.last.y))
}

func (g *grid) anyLeg(rand *sim.Rand) (from, to Point) {
	headings := [...]crossing{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}
	for {
		g.at = crossing{rand.IntN(g.last.x + 1), rand.IntN(g.last.y + 1)}
		heading := headings[rand.IntN(len(headings))]
		if g.hasStreet(heading) {
			from = g.place()
			return from, g.drive(heading)
		}
	}
}

func (g *grid) nextGoal(rand *sim.Rand) Point {
	ahead := g.heading
	choices := []crossing{ahead, {-ahead.y, ahead.x}, {ahead.y, -ahead.x}, ahead}
	if g.at.x == 0 || g.at.y == 0 || g.at.x == g.last.x || g.at.y == g.last.y {
		choices = choices[:3]
	}
	for {
		heading := choices[rand.IntN(len(choices))]
		if g.hasStreet(heading) {
			return g.drive(heading)
		}
	}
}

func (g *grid) hasStreet(heading crossing) bool {
	x, y := g.at.x+heading.x, g.at.y+heading.y
	return 0 <= x && x <= g.last.x && 0 <= y && y <= g.last.y
}

func (g *grid) drive(heading crossing) Point {
	g.at, g.heading = crossing{g.at.x + heading.x, g.at.y + heading.y}, heading
	return g.place()
}

func (g *grid) place() Point {
	return Point{g.area.Width * float64(g.at.x) / float64(g.last.x), g.area.Height * float64(g.at.y) / float64(g.last.y)}
}

// Highway is a straight road through the middle of the area, from its left edge to its right. Each node keeps
// one speed and one lane. At an end it crosses to the same lane of the other direction.
type Highway struct {
	Area               Area
	Lanes              int     // in each direction
	MinSpeed, MaxSpeed float64 // metres a second, above 0
}

// laneWidth is in metres. The lanes are narrower if the area has no room for them.
const laneWidth = 4

// Track returns one node's movement, in the model's steady state from the first instant.
func (h Highway) Track(rand sim.Rand) Track {
	width := min(laneWidth, h.Area.Height/float64(2*h.Lanes))
	aside := float64((float64(rand.IntN(h.Lanes)) + 0.5) * width)
	middle := float64(h.Area.Height / 2)
	low, high := middle-aside, middle+aside
	lane := &circuit{corners: [4]Point{{0, low}, {h.Area.Width, low}, {h.Area.Width, high}, {0, high}}}
	speed := rand.Between(h.MinSpeed, h.MaxSpeed)
	return Waypoint{MinSpeed: speed, MaxSpeed: speed}.follow(lane, rand)
}

// circuit is one node's way round a rectangle.
type circuit struct {
	corners [4]Point
	at      int
}

func (c *circuit) longestLeg() float64 { return c.corners[0].Distance(c.corners[2]) }

func (c *circuit) anyLeg(rand *sim.Rand) (from, to Point) {
	c.at = rand.IntN(len(c.corners))
	from = c.corners[c.at]
	return from, c.nextGoal(rand)
}

func (c *circuit) nextGoal(*sim.Rand) Point {
	c.at = (c.at + 1) % len(c.corners)
	return c.corners[c.at]
}
