package yamltree

import (
	"regexp"
	"strings"
)

var (
	beginsAsJSON = regexp.MustCompile(`^\s*(\{|//|/\*)`)
	// Strings are matched so that they are passed over. A comment does not begin within a word, such as a path.
	stringOrComment = regexp.MustCompile(`"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|[\pL.]/+|//.*|/\*(?s:.*?)(?:\*/|$)`)
)

var pastedBlanks = regexp.MustCompile(`(?m)(^|[:,-])[ \x{a0}]*\x{a0}`)

// withPlainBlanks replaces the no-break spaces that text from a web page has where YAML needs blanks.
func withPlainBlanks(text string) string {
	return pastedBlanks.ReplaceAllStringFunc(text, func(match string) string { return strings.ReplaceAll(match, "\u00a0", " ") })
}

// withoutJSONComments drops the // and /* */ comments that editors allow in JSON. Lines keep their numbers.
func withoutJSONComments(text string) string {
	if !beginsAsJSON.MatchString(text) {
		return text
	}
	return stringOrComment.ReplaceAllStringFunc(text, func(match string) string {
		if strings.HasPrefix(match, "//") || strings.HasPrefix(match, "/*") && strings.HasSuffix(match, "*/") {
			return " " + strings.Repeat("\n", strings.Count(match, "\n"))
		}
		return match
	})
}
