package yamltree

import (
	"slices"
	"sort"

	"github.com/goccy/go-yaml/ast"
)

// Culprit returns the innermost part of a list or mapping that an error is about: the first with which
// the value, cut off after it, fails as the whole does. It returns nil for any other value.
func Culprit(value ast.Node, failsAlike func(text string) bool) ast.Node {
	var culprit ast.Node
	for node := value; ; {
		switch n := node.(type) {
		case *ast.SequenceNode:
			if len(n.Values) == 0 {
				return culprit
			}
			defer cutAfterCulprit(&n.Values, func() bool { return failsAlike(Text(value)) })()
			node = n.Values[len(n.Values)-1]
			culprit = node
		case *ast.MappingNode:
			if len(n.Values) == 0 {
				return culprit
			}
			defer cutAfterCulprit(&n.Values, func() bool { return failsAlike(Text(value)) })()
			culprit, node = n.Values[len(n.Values)-1].Key, n.Values[len(n.Values)-1].Value
		default:
			return culprit
		}
	}
}

// cutAfterCulprit shortens parts as far as they still fail, until restore is called.
func cutAfterCulprit[Part any](parts *[]Part, fails func() bool) (restore func()) {
	all := *parts
	last := sort.Search(len(all)-1, func(i int) bool {
		*parts = all[:i+1]
		return fails()
	})
	*parts = slices.Clip(all[:last+1])
	return func() { *parts = all }
}
