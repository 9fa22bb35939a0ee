package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/input/textfile"
)

// separators has the comma late, because it may also be a decimal mark. MovieLens has the last.
var separators = []string{"\t", ";", "|", ",", " ", "::"}

// Survey finds the shape of the table that begins with these lines. Its header is the line that names
// most of the columns. Failing that, it is the line above the first that has numbers or dates.
func Survey(head []string, columns []Column) *Sheet {
	const enough, longest = 40, 1 << 16 // lines; bytes in one
	var top []topLine
	for i, plain := 0, 0; i < len(head) && plain < enough; i++ {
		if isEmpty(head[i]) || isSeparatorHint(head[i]) {
			continue
		}
		line := topLine{head[i][:min(len(head[i]), longest)], i + 1, isComment(head[i])}
		top = append(top, line)
		if !line.comment {
			plain++
		}
	}
	s := &Sheet{columns: columns, head: head, Separator: separators[0]}
	s.findByNames(top)
	top = slices.DeleteFunc(top, func(line topLine) bool { return line.comment })
	if s.Header == nil && len(top) > 0 {
		s.findByValues(top)
	}
	s.checkTitle(top)
	for _, field := range s.Header {
		s.names = append(s.names, nameOf(field))
	}
	return s
}

// topLine is one of a file's first lines that is not empty.
type topLine struct {
	text    string
	number  int
	comment bool
}

// w3cLabel begins the header of a W3C extended log. Blanks part its names, whatever parts the rows.
const w3cLabel = "#Fields:"

func (l topLine) fields(separator string) []string {
	text := l.text
	if names, found := strings.CutPrefix(text, w3cLabel); found {
		return strings.Fields(names)
	}
	if l.comment {
		text = strings.TrimLeft(text, "# ")
	}
	fields, _ := split(text, separator)
	if l.comment && separator == " " && len(fields) > 0 && strings.HasSuffix(fields[0], ":") { // a label, such as "# columns:"
		fields = fields[1:]
	}
	return trimEnd(fields)
}

// isSeparatorHint knows the first line that tells a spreadsheet the separator.
func isSeparatorHint(line string) bool {
	return strings.HasPrefix(strings.ToLower(strings.TrimLeft(line, `" `)), "sep=")
}

func (s *Sheet) findByNames(top []topLine) {
	const longestTitle = 20 // lines
	best, plain, widest := 0, 0, 0
	for i, line := range top {
		// Of the comments, only those just above the rows may be a header.
		if plain == longestTitle || line.comment && plain > 0 {
			continue
		}
		above := widest
		for _, separator := range separators {
			fields := line.fields(separator)
			score := s.score(fields, separator == " " && !strings.HasPrefix(line.text, w3cLabel), above)
			if line.comment && !fitsBelow(top[i:], separator, len(fields)) || line.comment && score < 2 {
				continue
			}
			if !line.comment && separator != " " {
				widest = max(widest, len(fields))
			}
			if score > best || score == best && s.Commented && s.Line != line.number {
				best, s.Separator = score, separator
				s.Header, s.Width, s.Line, s.Commented = fields, len(fields), line.number, line.comment
			}
		}
		if !line.comment {
			plain++
		}
	}
}

// fitsBelow reports whether the first line that is no comment has this many fields.
func fitsBelow(top []topLine, separator string, width int) bool {
	i := slices.IndexFunc(top, func(line topLine) bool { return !line.comment })
	if i < 0 {
		return true
	}
	fields, _ := split(top[i].text, separator)
	return len(trimEnd(fields)) <= width && 2*len(fields) > width
}

// score counts the fields that name a column, or is 0 if they are no header. Above is the width of
// the widest line above them.
func (s *Sheet) score(fields []string, mayBeProse bool, above int) (named int) {
	const widest = 1 << 14
	if len(fields) > widest {
		return 0
	}
	values, free := countValues(fields), false
	for _, field := range fields {
		if beginsWithDigit(strings.TrimLeft(field, "-")) {
			continue
		}
		name := nameOf(field)
		if i := slices.IndexFunc(s.columns, func(c Column) bool { return c.rank(name) >= 0 }); i >= 0 {
			named, free = named+1, free || s.columns[i].Free
		}
	}
	switch {
	case mayBeProse && (named < 2 || 2*named < len(fields)): // the words of a title
	case named > max(values, 1), free && values == 0 && above <= max(len(fields)-1, 1):
		return named
	}
	return 0
}

func (s *Sheet) findByValues(top []topLine) {
	best := 0
	for _, separator := range separators {
		if worth := worthOf(top, separator, s.Separator); worth > best {
			best, s.Separator = worth, separator
		}
	}
	widths := make([]int, len(top))
	for i, line := range top {
		widths[i] = len(line.fields(s.Separator))
	}
	usual := slices.Sorted(slices.Values(widths))[len(widths)/2]
	first := max(0, slices.IndexFunc(top, func(line topLine) bool {
		fields := line.fields(s.Separator)
		return countValues(fields) > 0 && (2*len(fields) > usual || countValues(fields) == len(fields))
	}))
	if first > 0 && widths[first-1] >= min(widths[first], usual) {
		s.Header = top[first-1].fields(s.Separator)
		s.Width, s.Line = len(s.Header), top[first-1].number
		return
	}
	fields, _ := split(top[first].text, s.Separator)
	s.Width, s.Line = len(fields), top[first].number
}

// worthOf counts the bytes that a separator makes numbers and dates of. It is 0 if the separator parts few
// of the lines. Blanks lose if they leave the best other separator within a text.
func worthOf(top []topLine, separator, rival string) int {
	parted, worth := 0, 1
	for _, line := range top {
		fields := line.fields(separator)
		if len(fields) < 2 {
			continue
		}
		parted++
		for _, field := range fields {
			if isValue(field) {
				worth += len(field)
			} else if separator == " " && strings.Contains(field, rival) {
				worth -= len(line.text)
			}
		}
	}
	if 2*parted < len(top) {
		return 0
	}
	return worth
}

// checkTitle refuses to skip a line that looks like data.
func (s *Sheet) checkTitle(top []topLine) {
	for _, line := range top {
		if line.number >= s.Line {
			return
		}
		fields, whole := split(line.text, s.Separator)
		if !whole || len(trimEnd(fields)) >= s.Width && countValues(fields) > 0 {
			s.badTitle = fmt.Errorf("expected only a title above this line, not the row %s", textfile.Quote(line.text))
			return
		}
	}
}

func countValues(fields []string) (count int) {
	for _, field := range fields {
		if isValue(field) {
			count++
		}
	}
	return count
}

func beginsWithDigit(text string) bool { return text != "" && text[0] >= '0' && text[0] <= '9' }

// isValue reports whether a field looks like a number, a date or a time of day.
func isValue(field string) bool {
	rest := strings.TrimLeft(field, "+-.")
	if !beginsWithDigit(rest) || strings.HasSuffix(rest, ",") {
		return false
	}
	if strings.Contains(rest, ":") && !strings.Contains(rest, "::") {
		return strings.Trim(rest, "0123456789.,:/+- TZAPMUC") == "" && strings.Count(rest, ",") <= 1
	}
	if whole, decimals, found := strings.Cut(rest, ","); found {
		return strings.Trim(whole+decimals, "0123456789") == ""
	}
	return strings.Trim(rest, "0123456789./+-eE") == ""
}
