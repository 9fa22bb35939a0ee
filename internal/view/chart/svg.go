package chart

import (
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"strings"
)

// SVG returns the chart as an element of an HTML page. It only names its font.
func (c *Chart) SVG() string { return c.svg().String() + "</svg>\n" }

// SVGWithFont returns the chart as a file of its own. It embeds the part of [Font] that cut returns for its text.
func (c *Chart) SVGWithFont(cut func(text string) []byte) string {
	out := c.svg()
	font := base64.StdEncoding.EncodeToString(cut(out.text.String()))
	fmt.Fprintf(out, `<style>@font-face{font-family:"%s";src:url(data:font/ttf;base64,%s)}</style>`+"\n", fontFamily, font)
	return out.String() + "</svg>\n"
}

// svg lacks the closing tag.
func (c *Chart) svg() *svg {
	out := &svg{}
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" width="%gpt" height="%gpt" viewBox="0 0 %[1]g %[2]g" `+
		`font-family="%s" font-size="%g" stroke-linejoin="round" role="img" aria-label="%s">`+"\n",
		Width, c.Height(), fontFamilies, FontSize, escape(c.Y.Label+" against "+c.X.Label))
	fmt.Fprintln(out, `<rect width="100%" height="100%" fill="#fff"/>`)
	c.Draw(out)
	return out
}

type svg struct {
	strings.Builder
	// text is that of all labels.
	text strings.Builder
}

func escape(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text)) // a strings.Builder accepts every write
	return out.String()
}

func coordinates(points []XY) string {
	pairs := make([]string, len(points))
	for i, p := range points {
		pairs[i] = fmt.Sprintf("%.1f,%.1f", p.X, p.Y)
	}
	return strings.Join(pairs, " ")
}

func (s *svg) Line(points []XY, pen Pen) {
	fmt.Fprintf(s, `<polyline points="%s" fill="none" stroke="#%06x" stroke-width="%g"`, coordinates(points), pen.Colour, pen.Width)
	if pen.Dash != nil {
		fmt.Fprintf(s, ` stroke-dasharray="%s"`, strings.Trim(fmt.Sprint(pen.Dash), "[]"))
	}
	fmt.Fprintln(s, "/>")
}

func (s *svg) Area(points []XY, fill Colour, opacity float64) {
	fmt.Fprintf(s, `<polygon points="%s" fill="#%06x" fill-opacity="%g"/>`+"\n", coordinates(points), fill, opacity)
}

func (s *svg) Marker(points []XY, fill, outline Colour, note string) {
	fmt.Fprintf(s, `<polygon points="%s" fill="#%06x" stroke="#%06x" stroke-width="0.8">`, coordinates(points), fill, outline)
	if note != "" {
		fmt.Fprintf(s, "<title>%s</title>", escape(note))
	}
	fmt.Fprintln(s, "</polygon>")
}

func (s *svg) Text(l Label) {
	fmt.Fprintf(s, `<text x="%.1f" y="%.1f" text-anchor="%s"`, l.At.X, l.At.Y, [...]string{"start", "middle", "end"}[int(2*l.Anchor)])
	if l.Colour != 0 {
		fmt.Fprintf(s, ` fill="#%06x"`, l.Colour)
	}
	if l.Upward {
		fmt.Fprintf(s, ` transform="rotate(-90 %.1f %.1f)"`, l.At.X, l.At.Y)
	}
	fmt.Fprintf(s, ">%s</text>\n", escape(l.Text))
	s.text.WriteString(l.Text)
}

// Clip needs no clipPath, whose id would have to be unique in a page of many charts.
func (s *svg) Clip(box Box, draw func()) {
	fmt.Fprintf(s, `<svg x="%.1f" y="%.1f" width="%.1f" height="%.1f" viewBox="%.1[1]f %.1f %.1f %.1f">`+"\n",
		box.Left, box.Top, box.Right-box.Left, box.Bottom-box.Top)
	draw()
	fmt.Fprintln(s, "</svg>")
}
