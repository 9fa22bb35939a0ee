package narrate

import (
	"fmt"
	"slices"
	"strings"
)

// Warnings gathers those of many runs, so that each is said once. Two are the same if they are up to
// their first semicolon, after which come a run's own figures. The zero value has seen no run.
type Warnings struct {
	runs    int
	schemes []string
	all     []*warning
	byTopic map[string]*warning
}

type warning struct {
	text    string // of the first run that had it
	runs    int
	schemes []string
}

// Topic returns the part of a warning that runs share.
func Topic(warning string) string {
	topic, _, _ := strings.Cut(warning, "; ")
	return topic
}

// Add takes in a run, with or without warnings.
func (w *Warnings) Add(scheme string, texts []string) {
	if w.byTopic == nil {
		w.byTopic = map[string]*warning{}
	}
	w.runs++
	w.schemes = including(w.schemes, scheme)
	for _, text := range texts {
		known := w.byTopic[Topic(text)]
		if known == nil {
			known = &warning{text: text}
			w.all, w.byTopic[Topic(text)] = append(w.all, known), known
		}
		known.runs++
		known.schemes = including(known.schemes, scheme)
	}
}

func including(names []string, name string) []string {
	if slices.Contains(names, name) {
		return names
	}
	return append(names, name)
}

// Lines returns each warning as the first run had it, and says at its end if only some runs had it.
func (w *Warnings) Lines() (lines []string) {
	const mostNamed = 4
	for _, one := range w.all {
		switch {
		case one.runs >= w.runs:
			lines = append(lines, one.text)
		case len(one.schemes) < len(w.schemes) && len(one.schemes) <= mostNamed:
			lines = append(lines, fmt.Sprintf("%s; this holds for %d of %d runs, under %s", one.text, one.runs, w.runs, strings.Join(one.schemes, ", ")))
		default:
			lines = append(lines, fmt.Sprintf("%s; this holds for %d of %d runs", one.text, one.runs, w.runs))
		}
	}
	return lines
}
