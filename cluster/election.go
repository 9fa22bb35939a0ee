package cluster

import (
	"fmt"
	"math"
	"time"

	"github.com/hopcache/hopcache/sim"
)

// Election is a rule for who should be head. Register one with extend.Election.
//
// Each node scores itself, and tells its neighbours in its hellos. The highest score wins an
// election and a merge, and a tie goes to the lower id. A head hands over to a member whose score
// is higher than its own by the share Params.HandoverMargin.
type Election interface {
	// Score must return a number, and change nothing: all nodes and runs share the rule.
	Score(Candidate) float64
}

// ScoreFunc is an Election without parameters.
type ScoreFunc func(Candidate) float64

// Score implements Election.
func (f ScoreFunc) Score(c Candidate) float64 { return f(c) }

// Candidate is what a node knows when it scores itself.
type Candidate struct {
	ID sim.NodeID
	// Energy is the joules left. It is infinite on mains power.
	Energy             float64
	Position, Velocity sim.Point
	// MeanSpeed is in metres a second, over the node's hellos since it started.
	MeanSpeed float64
	// HeadFor is how long the node has been a head since it started, in all.
	HeadFor time.Duration
	// Neighbours are in order of id.
	Neighbours []Neighbour
}

// The built-in values of Params.Election.
const (
	byEnergy   = "energy"
	byLowestID = "lowest-id"
	byDegree   = "degree"
	byWeight   = "weighted"
)

// Weighted is the rule "weighted", after the Weighted Clustering Algorithm of Chatterjee, Das and
// Turgut (2002). Its score is a weighted sum of three terms that each lie between 0 and 1.
type Weighted struct {
	Energy      float64 `key:"energy" default:"1" max:"1000" help:"Under the rule weighted: w₁, the weight of a node's energy"`
	Degree      float64 `key:"degree" default:"1" max:"1000" help:"Under the rule weighted: w₂, the weight of having close to the ideal number of neighbours"`
	Mobility    float64 `key:"mobility" default:"1" max:"1000" help:"Under the rule weighted: w₃, the weight of moving slowly"`
	IdealDegree int     `key:"ideal_degree" default:"8" min:"1" help:"Under the rule weighted: d*, the number of neighbours that suits a head best"`
}

// Score implements Election.
func (w Weighted) Score(c Candidate) float64 {
	most := c.Energy
	for _, b := range c.Neighbours {
		most = max(most, b.Energy)
	}
	energy := 1.0
	if c.Energy < most {
		energy = c.Energy / most
	}
	have, ideal := float64(len(c.Neighbours)), float64(max(w.IdealDegree, 1))
	degree := min(have, ideal) / max(have, ideal)
	calm := 1 / (1 + c.MeanSpeed)
	return float64(w.Energy*energy) + float64(w.Degree*degree) + float64(w.Mobility*calm)
}

func degreeOf(c Candidate) float64 { return float64(len(c.Neighbours)) }

// contest is a node's part in the election rule.
type contest struct {
	// rule is nil under energy and lowest-id, whose hellos need no score.
	rule     Election
	byEnergy bool
	// announced is the node's rank in its last hello.
	announced float64

	speedSum float64
	samples  int
	// earlierTerms is the time as head before the present role, which began at roleSince.
	earlierTerms time.Duration
	roleSince    sim.Time
}

func newContest(p *Params) contest {
	switch p.Election {
	case byEnergy, "":
		return contest{byEnergy: true}
	case byLowestID:
		return contest{} // all tie
	case byDegree:
		return contest{rule: ScoreFunc(degreeOf)}
	case byWeight:
		return contest{rule: &p.Weighted}
	case p.ownName:
		return contest{rule: p.own}
	}
	panic(fmt.Sprintf("unknown election rule %q", p.Election))
}

// rankOf returns what a hello says of its sender's claim to be head.
func (c *contest) rankOf(hello Hello) float64 {
	if c.byEnergy {
		return hello.Energy
	}
	return hello.Score
}

// roundsToListen is the rounds of hellos before an election. A score may rest on the neighbours,
// so it takes one round to learn them, and another to announce it.
func (c *contest) roundsToListen() int {
	if c.rule != nil {
		return 2
	}
	return 1
}

// rank returns the node's present claim to be head.
func (n *Node) rank() float64 {
	if n.contest.byEnergy {
		return n.ctx.Energy()
	}
	return n.score()
}

func (n *Node) score() float64 {
	c := &n.contest
	if c.rule == nil {
		return 0
	}
	score := c.rule.Score(Candidate{
		ID: n.ctx.ID(), Energy: n.ctx.Energy(), Position: n.ctx.Position(), Velocity: n.ctx.Velocity(),
		MeanSpeed: c.speedSum / float64(max(c.samples, 1)), HeadFor: n.headFor(), Neighbours: n.Neighbours(),
	})
	if math.IsNaN(score) {
		panic(fmt.Sprintf("the election rule %s gave a score that is not a number", n.params.Election))
	}
	return score
}

func (n *Node) sampleSpeed() {
	if n.contest.rule != nil {
		n.contest.speedSum += n.ctx.Velocity().Length()
		n.contest.samples++
	}
}

func (n *Node) headFor() time.Duration {
	if !n.IsHead() {
		return n.contest.earlierTerms
	}
	return n.contest.earlierTerms + n.ctx.Now().Sub(n.contest.roleSince)
}

// outranks orders candidates for head: the higher rank first, then the lower id.
func outranks(rank float64, id sim.NodeID, otherRank float64, other sim.NodeID) bool {
	return rank > otherRank || rank == otherRank && id < other
}

// raised returns a rank that is higher by a share of its size.
func raised(rank, share float64) float64 {
	if rank < 0 {
		return rank * (1 - share)
	}
	return rank * (1 + share)
}
