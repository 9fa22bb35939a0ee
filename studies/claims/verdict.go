package main

import "github.com/hopcache/hopcache/internal/stats"

const (
	// risk bounds the chance that any verdict at all is wrong through the choice of seeds.
	risk = 0.05
	// tolerance is the share of the rival's value by which "hardly" and "about as" allow the subject to be worse.
	tolerance = 0.1
)

// expectation is how the subject is claimed to stand to its rival.
type expectation int

const (
	unclaimed expectation = iota
	lower
	higher
	hardlyHigher
	hardlyLower
)

// lead is positive where a pair of values is as expected.
func (want expectation) lead(subject, rival float64) float64 {
	switch want {
	case lower:
		return rival - subject
	case hardlyHigher:
		return (1+tolerance)*rival - subject
	case hardlyLower:
		return subject - (1-tolerance)*rival
	default:
		return subject - rival
	}
}

// tolerant reports whether the verdict rests on another interval than that of the difference.
func (want expectation) tolerant() bool { return want == hardlyHigher || want == hardlyLower }

type verdict int

const (
	noValue verdict = iota // in some run, as for a death that did not come
	notJudged
	unclear
	holds
	fails
)

// finding is the outcome of one comparison.
type finding struct {
	measure
	verdict        verdict
	subject, rival float64
	// margin is half the width of the interval of their difference.
	margin float64
}

// compare pairs the two sides by seed. The intervals of that many comparisons hold all at once, by Bonferroni's rule.
func compare(m measure, subject, rival []float64, comparisons int) finding {
	if subject == nil || rival == nil {
		return finding{measure: m, verdict: noValue}
	}
	var differences, leads []float64
	for i := range subject {
		differences = append(differences, subject[i]-rival[i])
		leads = append(leads, m.want.lead(subject[i], rival[i]))
	}
	eachRisk := risk / float64(comparisons)
	_, margin := stats.MeanAtRisk(differences, eachRisk)
	lead, doubt := stats.MeanAtRisk(leads, eachRisk)
	f := finding{measure: m, subject: mean(subject), rival: mean(rival), margin: margin}
	switch {
	case m.want == unclaimed:
		f.verdict = notJudged
	case lead > doubt:
		f.verdict = holds
	case lead < -doubt:
		f.verdict = fails
	default:
		f.verdict = unclear
	}
	return f
}

func (e *evidence) judge(c contrast, m measure) finding {
	return compare(m, e.values(c.subject, m.metric), e.values(c.rival, m.metric), comparisons(claims))
}

// headline is the finding under the paper's conditions, or the best one for a claim of "up to".
func (e *evidence) headline(c claim, m measure) finding {
	best := e.judge(c.contrasts[0], m)
	if !c.upTo {
		return best
	}
	for _, other := range c.contrasts[1:] {
		f := e.judge(other, m)
		if f.verdict == holds && (best.verdict != holds || f.gain() > best.gain()) {
			best = f
		}
	}
	return best
}

// gain is the subject's lead as a share of the rival's value.
func (f finding) gain() float64 { return f.want.lead(f.subject, f.rival) / f.rival }

func mean(values []float64) float64 {
	centre, _ := stats.Mean(values)
	return centre
}
