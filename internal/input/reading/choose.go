package reading

import (
	"cmp"
	"errors"
	"slices"

	"github.com/hopcache/hopcache/internal/input/textfile"
)

// These bound the time that a wide table takes.
const (
	mostTrials = 150 // on the first rows
	mostPasses = 8   // over the whole file
)

// Verdict is what a reading makes of the data.
type Verdict struct {
	// Gist is the outcome in a few words, such as "6 nodes, from 0s to 4s". It is "" if no row is left.
	Gist string
	// Digest is the same for two readings that give the same run.
	Digest uint64
	// Flaw says why the reading cannot be right, or is "".
	Flaw string
	// Doubts say why it is unlikely. They become warnings if it is taken.
	Doubts []string
	// DoubtsUnit is whether the flaw or a doubt could come from a wrong unit of time.
	DoubtsUnit bool
	// Hurried is whether that unit would be too short, and not too long.
	Hurried bool
}

// OtherDoubts counts the doubts that another unit of time would not lift.
func (v *Verdict) OtherDoubts() int {
	if v.DoubtsUnit && v.Flaw == "" {
		return len(v.Doubts) - 1
	}
	return len(v.Doubts)
}

// Object notes what speaks against a reading, if anything.
func (v *Verdict) Object(objection string, rulesOut bool) {
	switch {
	case objection == "":
	case rulesOut:
		v.Flaw = cmp.Or(v.Flaw, objection)
	default:
		v.Doubts = append(v.Doubts, objection)
	}
}

// Trial is a reading that has been tried. Facts are what its reader compares readings by.
type Trial[Facts any] struct {
	Reading
	Verdict
	Facts Facts

	err         error         // of a row that it could not read
	whole       bool          // whether it was tried on all rows
	needsUnit   bool          // whether the flags that choose it must state the unit
	witness     *Trial[Facts] // that has refuted it
	firstDigest uint64        // of the first rows
}

// Judge is the part of the choice that knows what the rows mean.
type Judge[Facts any] struct {
	// Try reads the first rows, or the whole file. Its last call is for the reading that is chosen, on
	// all rows, so it need keep only what it read last.
	Try func(r Reading, whole bool) (Verdict, Facts, error)
	// Refute says why a cannot be right, given what b makes of the same rows, or returns "".
	Refute func(a, b *Trial[Facts]) string
	// Short is whether the first rows are all, and Once whether the file can be read only once.
	Short, Once bool
	// Lacking begins the refusal if the readings are all merely offered.
	Lacking string
}

// choice is the state of Choose.
type choice[Facts any] struct {
	Judge[Facts]
	*Table
	trials []*Trial[Facts] // by rank
	last   *Trial[Facts]
}

// Choose returns the reading of the best rank that the data bear out, with warnings of what is in doubt.
// If there is none, or several give different runs, its error lists them with the flags that choose each.
func (j Judge[Facts]) Choose(t *Table, readings []Reading) (chosen Reading, warnings []string, err error) {
	c := choice[Facts]{Judge: j, Table: t}
	for _, r := range best(readings, mostTrials) {
		c.add(r)
	}
	c.refute()
	c.tryContenders()
	leaders := c.leaders()
	if len(leaders) == 0 || leaders[0].err != nil || leaders[0].Doubts != nil {
		c.tryOtherUnits(leaders)
	}
	if len(leaders) == 0 || leaders[0].err != nil || slices.ContainsFunc(leaders, leaders[0].differs) {
		return Reading{}, nil, c.refusal(leaders)
	}
	winner := leaders[0]
	if c.last != winner || !winner.whole {
		c.try(winner, true)
	}
	if winner.err != nil || winner.Flaw != "" {
		return Reading{}, nil, c.refusal(c.leaders())
	}
	return winner.Reading, c.warnings(winner), nil
}

func (c *choice[Facts]) add(r Reading) {
	trial := &Trial[Facts]{Reading: r}
	c.try(trial, false)
	trial.firstDigest = trial.Digest
	c.trials = append(c.trials, trial)
}

func (c *choice[Facts]) try(t *Trial[Facts], whole bool) {
	t.Verdict, t.Facts, t.err = c.Try(t.Reading, whole && !c.Short)
	t.whole, t.needsUnit, c.last = whole || c.Short, t.DoubtsUnit, t
}

func (t *Trial[Facts]) isSound() bool { return t.err == nil && t.Flaw == "" }

// differs reports whether two readings give different runs, as far as both were tried.
func (t *Trial[Facts]) differs(other *Trial[Facts]) bool {
	if t.whole && other.whole {
		return t.Digest != other.Digest
	}
	return t.firstDigest != other.firstDigest
}

// refute lets each reading speak against the others, unless it has a flaw that another unit of time would not mend.
func (c *choice[Facts]) refute() {
	witnesses := slices.DeleteFunc(slices.Clone(c.trials), func(t *Trial[Facts]) bool { return t.err != nil || t.Flaw != "" && !t.DoubtsUnit })
	for _, a := range witnesses {
		for _, b := range witnesses {
			if a == b || a.whole != b.whole || a.Flaw != "" && !a.DoubtsUnit {
				continue
			}
			if flaw := c.Refute(a, b); flaw != "" {
				a.Flaw, a.DoubtsUnit, a.witness = flaw, false, b
			}
		}
	}
}

// leaders returns the readings of the best rank that no evidence rules out, and of those the ones with
// the fewest doubts. A damaged row is no evidence against a named column, so if they all met one, it
// returns the one that came furthest.
func (c *choice[Facts]) leaders() (leaders []*Trial[Facts]) {
	order := func(a, b *Trial[Facts]) int {
		return cmp.Or(cmp.Compare(a.Rank, b.Rank), cmp.Compare(b.reach(), a.reach()), cmp.Compare(len(a.Doubts), len(b.Doubts)))
	}
	for _, t := range c.trials {
		switch {
		case t.Basis == Offered || t.Flaw != "" || t.err != nil && c.readsInAnotherForm(t):
		case leaders == nil || order(t, leaders[0]) < 0:
			leaders = []*Trial[Facts]{t}
		case order(t, leaders[0]) == 0:
			leaders = append(leaders, t)
		}
	}
	return leaders
}

// readsInAnotherForm reports whether the times in a reading's column could be read as written otherwise.
func (c *choice[Facts]) readsInAnotherForm(t *Trial[Facts]) bool {
	return slices.ContainsFunc(c.trials, func(other *Trial[Facts]) bool {
		return other.err == nil && other.Places == t.Places && other.Rank == t.Rank && other.whole == t.whole
	})
}

// reach is the line up to which a reading could read.
func (t *Trial[Facts]) reach() int {
	const end = 1 << 30
	if t.err == nil {
		return end
	}
	if placed, ok := errors.AsType[*textfile.LineError](t.err); ok {
		return placed.Line
	}
	return 0
}

// tryContenders reads the whole file under each reading that the first rows could not decide against.
func (c *choice[Facts]) tryContenders() {
	passes := mostPasses
	if c.Once {
		passes = 1
	}
	for passes > 0 {
		contenders := c.contenders()
		if contenders == nil {
			return
		}
		contenders = contenders[:min(len(contenders), passes)]
		passes -= len(contenders)
		for _, t := range slices.Backward(contenders) { // the likely winner last, so that its rows are kept
			c.try(t, true)
		}
		c.refute()
	}
}

func (c *choice[Facts]) contenders() (contenders []*Trial[Facts]) {
	leaders := c.leaders()
	if leaders != nil && leaders[0].err != nil {
		return nil
	}
	for _, t := range slices.Concat(leaders, c.trials) {
		if (slices.Contains(leaders, t) || t.challenges(leaders)) && !t.whole && t.err == nil && !slices.Contains(contenders, t) {
			contenders = append(contenders, t)
		}
	}
	return contenders
}

// challenges reports whether the rest of the file could put a reading ahead of the leaders.
func (t *Trial[Facts]) challenges(leaders []*Trial[Facts]) bool {
	switch {
	case t.Basis != Named:
		return false
	case t.witness != nil: // alone, it would be acquitted for want of its witness
		return slices.Contains(leaders, t.witness) && t.Rank <= t.witness.Rank
	case leaders == nil:
		return true
	}
	leader := leaders[0]
	return t.Rank <= leader.Rank || !t.differs(leader) || leader.whole && leader.OtherDoubts() > 0
}

// tryOtherUnits adds to what can be offered in place of the likeliest reading.
func (c *choice[Facts]) tryOtherUnits(leaders []*Trial[Facts]) {
	likeliest := slices.Concat(leaders, c.trials)
	i := slices.IndexFunc(likeliest, func(t *Trial[Facts]) bool { return t.err != nil || t.DoubtsUnit || slices.Contains(leaders, t) })
	if i < 0 || likeliest[i].Basis == Offered || likeliest[i].err == nil && !likeliest[i].DoubtsUnit {
		return
	}
	if c.Once && c.last.whole && !c.Short && leaders != nil && leaders[0].err == nil {
		return // the rows that were read must stay
	}
	for _, r := range c.otherUnits(likeliest[i].Reading, likeliest[i].Hurried) {
		c.add(r)
	}
}
