package reading

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hopcache/hopcache/internal/input/textfile"
)

// refusal says why no reading is taken, and lists the candidates.
func (c *choice[Facts]) refusal(leaders []*Trial[Facts]) error {
	sound := c.those((*Trial[Facts]).isSound)
	switch {
	case leaders != nil && leaders[0].err != nil:
		damaged := leaders[0]
		// Another column is no cure for one damaged row, far into the file.
		if sound == nil || damaged.whole && !c.Short {
			return damaged.err
		}
		line := 0
		if placed, ok := errors.AsType[*textfile.LineError](damaged.err); ok {
			line = placed.Line
		}
		return &textfile.LineError{Line: line, Err: fmt.Errorf("%w. The table can be read in another way:%s", damaged.err, c.list(sound))}
	case leaders != nil:
		return &textfile.LineError{Err: errors.New("the table can be read in several ways, and its rows do not tell which is meant; choose one:" +
			c.list(c.those(func(t *Trial[Facts]) bool { return slices.Contains(leaders, t) })))}
	}
	flawed := c.those(func(t *Trial[Facts]) bool { return t.Flaw != "" && t.Basis != Offered })
	if i := slices.IndexFunc(flawed, func(t *Trial[Facts]) bool { return t.DoubtsUnit }); i > 0 {
		flawed = flawed[i:] // its columns are likely right
	}
	if flawed != nil {
		if flawed[0].Gist != "" {
			sound = append(sound[:min(len(sound), mostListed-1)], flawed[0])
		}
		problem := fmt.Sprintf("read with %s, the table makes no sense: %s", c.Describe(flawed[0].Reading), flawed[0].Flaw)
		if sound != nil {
			problem += ". Correct the file, or choose a reading:" + c.list(sound)
		}
		return &textfile.LineError{Err: errors.New(problem)}
	}
	if sound == nil {
		return c.Expected(c.Lacking)
	}
	return &textfile.LineError{Line: c.Line, Err: fmt.Errorf("%w; if one of these is meant, choose it:%s", c.Expected(c.Lacking), c.list(sound))}
}

// those returns the trials that pass a test, one for each outcome, and those with the fewest doubts first.
func (c *choice[Facts]) those(passes func(*Trial[Facts]) bool) (trials []*Trial[Facts]) {
	for _, t := range c.trials {
		isAlike := func(other *Trial[Facts]) bool { return t.isSound() && !t.differs(other) && t.Gist == other.Gist }
		if passes(t) && !slices.ContainsFunc(trials, isAlike) {
			trials = append(trials, t)
		}
	}
	slices.SortStableFunc(trials, func(a, b *Trial[Facts]) int { return len(a.Doubts) - len(b.Doubts) })
	return trials
}

const mostListed = 6

func (c *choice[Facts]) list(trials []*Trial[Facts]) string {
	var text strings.Builder
	for _, t := range trials[:min(len(trials), mostListed)] {
		text.WriteString("\n  " + c.offer(t))
		if t.Flaw != "" {
			text.WriteString(", in spite of that")
		} else if t.Doubts != nil {
			text.WriteString(", but " + t.Doubts[0])
		}
	}
	if len(trials) > mostListed {
		fmt.Fprintf(&text, "\n  and %d more", len(trials)-mostListed)
	}
	return text.String()
}

// offer gives the flags that choose a reading, and what comes of it.
func (c *choice[Facts]) offer(t *Trial[Facts]) string {
	r, extent := t.Reading, ""
	if t.needsUnit && c.AssumesSeconds(r) {
		r.Form.Unit = time.Second
	}
	if !t.whole {
		extent = " in the first rows"
	}
	return c.Setting(r) + " gives " + t.Gist + extent
}

// warnings tell the user all that is not certain about the winner.
func (c *choice[Facts]) warnings(winner *Trial[Facts]) []string {
	warnings := slices.Clone(winner.Doubts)
	passed := slices.IndexFunc(c.trials, func(t *Trial[Facts]) bool { return t.Flaw != "" && t.Basis == Named && t.Rank < winner.Rank })
	switch {
	case passed >= 0:
		warnings = append(warnings, fmt.Sprintf("it is not read with %s, since then %s; %s confirms how it is read",
			c.contrast(c.trials[passed], winner), c.trials[passed].Flaw, c.Setting(winner.Reading)))
	case winner.Basis == Guessed:
		warnings = append(warnings, fmt.Sprintf("how it is read is a guess from its values; %s confirms it", c.Setting(winner.Reading)))
	}
	const most = 3
	var offers []string
	for _, rival := range c.those(func(t *Trial[Facts]) bool { return c.isRival(t, winner) }) {
		offers = append(offers, c.offer(rival))
	}
	if offers != nil {
		warnings = append(warnings, fmt.Sprintf("as it is read, it gives %s, but it could be read otherwise: %s",
			winner.Gist, strings.Join(offers[:min(len(offers), most)], "; ")))
	}
	return warnings
}

// contrast describes the columns that a reading takes otherwise than the winner.
func (c *choice[Facts]) contrast(t, winner *Trial[Facts]) string {
	r := t.Reading
	for column, place := range winner.Places {
		if r.Places[column] == place {
			r.Places[column] = 0
		}
	}
	switch text := c.Describe(r); {
	case text != "":
		return text
	case r.Form != winner.Form:
		return "plain seconds"
	}
	return "one node for all rows"
}

// isRival reports whether a reading that was not taken is likely enough to be told.
func (c *choice[Facts]) isRival(t, winner *Trial[Facts]) bool {
	rest, winnersRest := t.Places, winner.Places
	rest[timeColumn], rest[c.dateColumn()], winnersRest[timeColumn], winnersRest[c.dateColumn()] = 0, 0, 0, 0
	switch {
	case t == winner || !t.isSound() || len(t.Doubts) > len(winner.Doubts):
		return false
	case !t.differs(winner): // but its dates may be others
		return t.Places == winner.Places && t.whole && t.Gist != winner.Gist
	case t.Places[timeColumn] != winner.Places[timeColumn] && c.Holds(t.Places[timeColumn], isBareDate):
		return false
	case len(t.Doubts) < len(winner.Doubts):
		return true
	case rest == winnersRest && t.Places != winner.Places && t.Gist == winner.Gist: // the same clock, more or less exact
		return false
	}
	return t.Form.Format == winner.Form.Format && (t.Basis == Named || c.Header == nil && t.Basis == Guessed)
}
