// Package markdown writes the tables of the studies.
package markdown

import "strings"

// Heading returns the first two lines of a table.
func Heading(columns ...string) string {
	return Row(columns...) + strings.Repeat("|---", len(columns)) + "|\n"
}

// Row returns one line of a table.
func Row(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

// Table returns a whole table without its last line break. The first row is the heading.
func Table(rows [][]string) string {
	var text strings.Builder
	text.WriteString(Heading(rows[0]...))
	for _, row := range rows[1:] {
		text.WriteString(Row(row...))
	}
	return strings.TrimSuffix(text.String(), "\n")
}
