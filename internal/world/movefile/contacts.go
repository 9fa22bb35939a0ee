package movefile

import (
	"slices"
	"strings"
)

// isContactTrace reports whether rows of numbers list the meetings of pairs of nodes. Rows of three
// or six would otherwise pass for BonnMotion's, and make a node of every meeting.
func isContactTrace(cells [][]string) bool {
	const widest = 6
	if len(cells) < 2 || len(cells[0]) > widest {
		return false
	}
	width := len(cells[0])
	if slices.ContainsFunc(cells, func(row []string) bool { return len(row) != width || !isNumbers(row[:3]) }) {
		return false
	}
	leading, timed := surveyPairs(cells, 0), surveyPairs(cells, 1)
	switch {
	case width == 3: // SocioPatterns' "t i j", or "i j t"
		recur := len(cells) > 2 && (timed.recur || leading.recur)
		return !isStanding(cells) && (recur || timed.are && number(cells[0][0]) > 1e8)
	case !isNumbers(cells[0][3:]): // "t i j", and the groups of both
		return width == 5 && timed.are && !isNumbers(cells[0][3:4])
	case width == widest && leading.are && isHaggle(cells):
		return true
	case isGrid(cells):
		return false
	}
	return width < widest && timed.mingle && timed.recur || leading.mingle && leading.recur && hasSpans(cells)
}

// isGrid reports whether the rows could list nearly every node at every time, or all begin at one time.
func isGrid(cells [][]string) bool {
	times, ids, pairs := distinct(cells, 0), distinct(cells, 1), map[[2]string]bool{}
	for _, row := range cells {
		pairs[[2]string{row[0], row[1]}] = true
	}
	return times == 1 || ids < len(cells) && 10*len(pairs) >= 9*len(cells) && 5*times*ids <= 6*len(cells)
}

// isStanding reports whether rows of three could place nodes that never move: all at one time from
// which a run could start, or numbered one by one.
func isStanding(cells [][]string) bool {
	first := number(cells[0][0])
	same, numbered := first < 1e8, first <= 1
	for i, row := range cells {
		same = same && number(row[0]) == first
		numbered = numbered && number(row[0]) == first+float64(i)
	}
	const handMade = 100 // rows; more could be the meetings of one node
	return same && (first == 0 || len(cells) <= handMade) || numbered
}

// pairs is how well two columns side by side bear out that they are the ids of nodes that meet.
type pairs struct {
	are    bool // whole numbers, which differ within a row
	recur  bool // and some come again
	mingle bool // and most are in both columns
}

func surveyPairs(cells [][]string, column int) pairs {
	sides := map[string]int{} // with a bit for each column
	alike := 0
	for _, row := range cells {
		a, b := row[column], row[column+1]
		if !isWhole(a) || !isWhole(b) || strings.HasPrefix(a, "-") || strings.HasPrefix(b, "-") {
			return pairs{}
		}
		if a == b {
			alike++
		}
		sides[a] |= 1
		sides[b] |= 2
	}
	both := 0
	for _, side := range sides {
		if side == 1|2 {
			both++
		}
	}
	if 100*alike > len(cells) {
		return pairs{}
	}
	return pairs{are: true, recur: len(sides) < 2*len(cells), mingle: 3*both >= len(sides)}
}

// hasSpans reports whether the third and fourth field of every row could be a start and an end.
func hasSpans(cells [][]string) bool {
	return !slices.ContainsFunc(cells, func(row []string) bool { return !(number(row[2]) <= number(row[3])) })
}

// isHaggle knows the rows of Haggle's iMote traces: two ids, start, end, the number of this meeting
// of the two, and the time since their last, which is 0 for the first.
func isHaggle(cells [][]string) bool {
	isFirst := func(row []string) bool { return row[4] == "1" && row[5] == "0" }
	isOdd := func(row []string) bool { return !isWhole(row[4]) || number(row[4]) < 1 }
	return hasSpans(cells) && slices.ContainsFunc(cells, isFirst) && !slices.ContainsFunc(cells, isOdd)
}
