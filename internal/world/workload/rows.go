package workload

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/reading"
	"github.com/hopcache/hopcache/internal/input/table"
	"github.com/hopcache/hopcache/internal/input/textfile"
)

const neitherReadNorWrite = "left out, for an operation that neither reads nor writes an item; workload.operations can say otherwise"

func (r *reader) row(row *table.Row) error {
	next := record{client: row.Text(nodeColumn), key: row.Text(keyColumn)}
	var errTime, errSize, errCount error
	if row.Has(timeColumn) {
		next.at, errTime = r.clock.Row(row, timeColumn, dateColumn)
	}
	does := reads
	if row.Has(opColumn) {
		does = r.Operations.effectOf(row.Text(opColumn))
	}
	next.write = does == writes
	next.size, errSize = parseSize(row)
	next.count, errCount = parseCount(row)
	switch {
	case errTime != nil:
		return fmt.Errorf("time: %w", errTime)
	case does == unknown:
		return fmt.Errorf("op: expected a read (such as read, r or get) or a write (such as write, w or set), not %s; "+
			"workload.operations maps others, and with op=none in workload.columns every row is a read", textfile.Quote(row.Text(opColumn)))
	case does == skips:
		r.tally.Add(row.Line(), neitherReadNorWrite)
		return nil
	case errSize != nil:
		return fmt.Errorf("size: %w", errSize)
	case errCount != nil:
		return fmt.Errorf("count: %w", errCount)
	case next.key == "":
		return errors.New("key: expected the name of an item, but the field is empty")
	case !next.write && row.Has(nodeColumn) && next.client == "":
		return errors.New("node: expected who reads, but the field is empty")
	case next.count == 0:
		r.tally.Add(row.Line(), "left out, for a count of 0")
		return nil
	case row.IsUneven():
		r.tally.Add(row.Line(), "of unequal length, read by the places in workload.columns")
	}
	return r.add(next)
}

func parseSize(row *table.Row) (int, error) {
	text, err := row.Count(sizeColumn)
	if err != nil || text == "" || text == "-" { // web servers log a dash
		return 0, err
	}
	size, err := strconv.Atoi(text)
	if unit := row.Unit(sizeColumn); err != nil || size < 0 || unit != "" && unit != "b" {
		return keys.Size(row.WithUnit(sizeColumn, text))
	}
	return size, nil
}

func parseCount(row *table.Row) (int, error) {
	text, err := row.Count(countColumn)
	if err != nil || text == "" {
		return 1, err
	}
	count, err := strconv.ParseFloat(text, 64) // it may be written as 7.0
	if err != nil || count < 0 || count != math.Trunc(count) {
		return 0, fmt.Errorf("expected how often the row repeats, not %s; count=none in workload.columns leaves the column out", textfile.Quote(text))
	}
	return int(min(count, maxRequests+1)), nil
}

// isKeyList reports whether lines hold one word each, below no header. A later key may be a word such as "file".
func isKeyList(content []string, t *reading.Table) bool {
	if len(content) < 2 || slices.ContainsFunc(content, hasFields) || schema.Columns[keyColumn].Knows(content[0]) {
		return false
	}
	return t.Separator != "::" || t.Header == nil && !isRatings(t)
}

func hasFields(line string) bool { return strings.ContainsAny(line, ",;|\t ") }

func (r *reader) readKeys(lines *textfile.Lines) error {
	r.Format = "a list of keys"
	for lines.Next() {
		key := strings.TrimSpace(lines.Text())
		if textfile.IsRemark(key) {
			if len(key) > 1 && !hasFields(key) {
				r.tally.Add(lines.Number(), "left out, for beginning with #, which makes a comment unless the file has the header key")
			}
			continue
		}
		if hasFields(key) {
			return fmt.Errorf("expected one key a line, as above, not %s", textfile.Quote(key))
		}
		if err := r.add(record{key: key, count: 1}); err != nil {
			return err
		}
	}
	return nil
}
