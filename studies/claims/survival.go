package main

import (
	"strconv"

	"github.com/hopcache/hopcache/studies/internal/markdown"
)

// variations are the conditions under which the main claims are tried again.
var variations = []condition{fading, olsr, noRetries}

// retrial is a verdict before and after one condition was changed.
type retrial struct {
	claim         claim
	before, after finding
}

func (r retrial) changed() bool { return marks[r.before.verdict] != marks[r.after.verdict] }

func (r retrial) reversed() bool {
	return r.before.verdict == holds && r.after.verdict == fails || r.before.verdict == fails && r.after.verdict == holds
}

func (e *evidence) retrials(of []claim, variation condition) (all []retrial) {
	for _, c := range of {
		varied, tried := c.contrast(variation.name)
		if !tried {
			continue
		}
		for _, m := range c.claimed() {
			all = append(all, retrial{c, e.judge(c.unvaried(), m), e.judge(varied, m)})
		}
	}
	return all
}

// Survival is a table that counts the verdicts which each variation leaves and reverses.
func (p *page) Survival() string {
	rows := [][]string{{"With", "Verdicts", "Same", "Reversed"}}
	for _, variation := range variations {
		all, same, reversed := p.retrials(p.mainClaims(), variation), 0, 0
		for _, r := range all {
			if !r.changed() {
				same++
			}
			if r.reversed() {
				reversed++
			}
		}
		rows = append(rows, []string{variation.name, strconv.Itoa(len(all)), strconv.Itoa(same), strconv.Itoa(reversed)})
	}
	return markdown.Table(rows)
}

// Changes is a table of the verdicts that a variation changes.
func (p *page) Changes() string {
	rows := [][]string{{"With", "Claim", "Was", "Becomes"}}
	for _, variation := range variations {
		for _, r := range p.retrials(p.mainClaims(), variation) {
			if r.changed() {
				rows = append(rows, []string{variation.name, r.claim.Text, r.before.short(), r.after.short()})
			}
		}
	}
	return markdown.Table(rows)
}
