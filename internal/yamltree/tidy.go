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
