package main

import (
	"fmt"
	"math"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

const unknown = "unknown in some runs"

var marks = map[verdict]string{noValue: "?", unclear: "?", holds: "✓", fails: "✗"}

// scaled returns the difference and its margin: in points for a share, and otherwise in percent of the rival's value.
func (f finding) scaled() (difference, margin float64, unit string) {
	if f.unit == percent {
		return f.subject - f.rival, f.margin, " points"
	}
	return 100 * (f.subject - f.rival) / f.rival, 100 * f.margin / f.rival, percent
}

// size is such as "54%".
func (f finding) size() string {
	difference, _, unit := f.scaled()
	return rounded(math.Abs(difference), 2) + unit
}

// interval is such as "−54 ± 7.2%".
func (f finding) interval() string {
	difference, margin, unit := f.scaled()
	return signed(difference) + " ± " + rounded(margin, 2) + unit
}

// short is such as "✓ delay −54%".
func (f finding) short() string {
	if f.verdict == noValue {
		return marks[noValue] + " " + f.name + " " + unknown
	}
	difference, _, unit := f.scaled()
	return marks[f.verdict] + " " + f.name + " " + signed(difference) + unit
}

// long is such as "46.0 against 100: −54 ± 7.2% ✓".
func (f finding) long() string {
	if f.verdict == noValue {
		return unknown
	}
	return strings.TrimSpace(fmt.Sprintf("%s against %s: %s %s", rounded(f.subject, 3), rounded(f.rival, 3), f.interval(), marks[f.verdict]))
}

// unbroken keeps a text on one line, however narrow the screen.
func unbroken(text string) string { return strings.ReplaceAll(text, " ", "\u00a0") }

// rounded has at least so many significant digits, as far as two decimals allow.
func rounded(value float64, digits int) string {
	decimals := 0
	for value != 0 && decimals < 2 && math.Abs(value) < math.Pow10(digits-1-decimals) {
		decimals++
	}
	return fmt.Sprintf("%.*f", decimals, value)
}

// grouped is a whole number, such as "12,345".
func grouped(value float64) string {
	return message.NewPrinter(language.English).Sprintf("%.0f", value)
}

func signed(value float64) string {
	const leastShown = 0.005
	if value <= -leastShown {
		return "−" + rounded(-value, 2)
	}
	return "+" + rounded(math.Abs(value), 2)
}
