package main

import (
	"fmt"
	"math"
	"slices"
)

// passage is a claim in one contrast, for the sentences about it. A sentence gets each number from a method that
// also says what the sentence takes for granted, so that the page notices when the results no longer bear it out.
type passage struct {
	page     *page
	claim    claim
	contrast contrast
}

// In begins a passage.
func (p *page) In(id, contrastName string) (*passage, error) {
	i := slices.IndexFunc(p.Claims, func(c claim) bool { return c.ID == id })
	if i < 0 {
		return nil, fmt.Errorf("there is no claim %q", id)
	}
	under, tried := p.Claims[i].contrast(contrastName)
	if !tried {
		return nil, fmt.Errorf("the claim %s has no contrast %q", id, contrastName)
	}
	return &passage{p, p.Claims[i], under}, nil
}

// Lower is by how much the subject is clearly below its rival, such as "56%" or "3.5 points".
func (s *passage) Lower(name string) (string, error) {
	return s.state(name, "lower", finding.size, func(f finding) bool { return f.subject-f.rival < -f.margin })
}

// Higher is by how much the subject is clearly above its rival.
func (s *passage) Higher(name string) (string, error) {
	return s.state(name, "higher", finding.size, func(f finding) bool { return f.subject-f.rival > f.margin })
}

// Saves is like Lower, for a saving that is clearly more than so many percent.
func (s *passage) Saves(name string, least float64) (string, error) {
	says := fmt.Sprintf("over %v%% lower", least)
	return s.state(name, says, finding.size, func(f finding) bool { return f.rival-f.subject-f.margin > least/100*f.rival })
}

// Level has no text. It stands in a sentence which says that there is no clear difference.
func (s *passage) Level(name string) (string, error) {
	silent := func(finding) string { return "" }
	return s.state(name, "level", silent, func(f finding) bool { return math.Abs(f.subject-f.rival) <= f.margin })
}

// Marked is the difference with its interval, such as "+0.66 ± 25%", for a sentence that gives the verdict in words.
func (s *passage) Marked(name, mark string) (string, error) {
	return s.state(name, "marked "+mark, finding.interval, func(f finding) bool { return marks[f.verdict] == mark })
}

func (s *passage) state(name, says string, text func(finding) string, isTrue func(finding) bool) (string, error) {
	m, err := s.measure(name)
	if err != nil {
		return "", err
	}
	f := s.page.judge(s.contrast, m)
	if f.verdict == noValue || !isTrue(f) {
		s.doubt("the text has %s %s, but it is %s", name, says, f.long())
	}
	return text(f), nil
}

// Subject is the subject's mean of a count, by its path in a result, such as "network.by_message.Hello".
func (s *passage) Subject(path string) string { return s.count(s.contrast.subject, path) }

// Rival is the same of the rival.
func (s *passage) Rival(path string) string { return s.count(s.contrast.rival, path) }

func (s *passage) count(cells []cell, path string) string {
	values := s.page.values(cells, metric{key: path, scale: 1})
	if values == nil || mean(values) == 0 {
		s.doubt("the text counts %s, but there is none", path)
		return ""
	}
	return grouped(mean(values))
}

func (s *passage) measure(name string) (measure, error) {
	i := slices.IndexFunc(s.claim.measures, func(m measure) bool { return m.name == name })
	if i < 0 {
		return measure{}, fmt.Errorf("the claim %s has no measure %q", s.claim.ID, name)
	}
	return s.claim.measures[i], nil
}

func (s *passage) doubt(format string, args ...any) {
	s.page.doubts = append(s.page.doubts, s.claim.ID+", "+s.contrast.name+": "+fmt.Sprintf(format, args...))
}

// Kept is the number of a scheme's runs in a trial, for a sentence which says that it kept its promise in all.
func (p *page) Kept(preset, scheme string) int {
	all, broken := 0, 0
	for c, runs := range p.runs {
		if c.trial.preset != preset || c.scheme != scheme {
			continue
		}
		for _, run := range runs {
			all++
			if run.Staleness.Violations > 0 {
				broken++
			}
		}
	}
	if all == 0 || broken > 0 {
		p.doubts = append(p.doubts, fmt.Sprintf("%s: %s broke its promise in %d of %d runs", preset, scheme, broken, all))
	}
	return all
}
