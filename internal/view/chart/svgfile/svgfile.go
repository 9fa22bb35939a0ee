// Package svgfile writes a chart as an SVG file that carries its font, as its PDF does.
package svgfile

import (
	"codeberg.org/go-pdf/fpdf"

	"github.com/hopcache/hopcache/internal/view/chart"
)

// Of returns the file, with only those letters of the font that the chart uses. Equal charts give equal bytes.
func Of(c *chart.Chart) []byte {
	const missingGlyph = "\x00" // which must be the first of every font
	return []byte(c.SVGWithFont(func(text string) []byte {
		return fpdf.UTF8CutFont(chart.Font(), missingGlyph+text)
	}))
}
