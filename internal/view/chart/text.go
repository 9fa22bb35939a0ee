package chart

import (
	"slices"
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// FontName is the font of all text.
const FontName = "LiberationSans"

const (
	fontFamily = "Liberation Sans"
	// fontFamilies has, for a viewer that lacks the font, two others whose letters are just as wide.
	fontFamilies = fontFamily + ", Arial, Helvetica, sans-serif"
)

// Font returns a copy of the TrueType file.
func Font() []byte { return slices.Clone(liberationsansregular.TTF) }

var face = sync.OnceValue(func() *sfnt.Font {
	parsed, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		panic(err) // the file is part of the program
	}
	return parsed
})

// textWidth takes a character that the font lacks to be as wide as it is high.
func textWidth(text string) float64 {
	var buffer sfnt.Buffer
	em, sum := fixed.Int26_6(face().UnitsPerEm()), fixed.Int26_6(0)
	for _, r := range text {
		glyph, _ := face().GlyphIndex(&buffer, r) // an error gives glyph 0
		advance, err := face().GlyphAdvance(&buffer, glyph, em, font.HintingNone)
		if glyph == 0 || err != nil {
			advance = em
		}
		sum += advance
	}
	return FontSize * float64(sum) / float64(em)
}

// fit shortens text in the middle, where names of files differ least.
func fit(text string, width float64) string {
	runes := []rune(text)
	for kept := min(len(runes)-1, int(width)); kept >= 2 && textWidth(text) > width; kept-- {
		text = string(runes[:kept/2]) + "…" + string(runes[len(runes)-(kept-kept/2):])
	}
	return text
}

// wrap breaks text into lines at its spaces.
func wrap(text string, width float64) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		last := len(lines) - 1
		if last >= 0 && textWidth(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, fit(word, width))
		}
	}
	return lines
}
