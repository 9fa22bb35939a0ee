package docs_test

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"github.com/hopcache/hopcache/internal/testkit"
)

var (
	codeBlock    = regexp.MustCompile("(?ms)^```.*?^```")
	codeSpan     = regexp.MustCompile("`[^`\n]*`")
	markdownLink = regexp.MustCompile(`(?:\]\(|<img src=")([^)"\s]+)`)
	// mention is a page as comments, help and errors name it: from the root of the module.
	mention     = regexp.MustCompile(`\bdocs/[\w-]+\.md(#[\w-]+)?`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN_ -]`)
)

func TestEveryLinkResolves(t *testing.T) {
	for _, broken := range brokenLinks(t, os.DirFS(testkit.Root(t))) {
		t.Error(broken)
	}
}

func TestBrokenLinksAreFound(t *testing.T) {
	const folder = "docs" // on its own, or the test above would follow the links below
	files := fstest.MapFS{
		"README.md":      {Data: []byte("[good](" + folder + "/a.md#the-80211-radio) [far](https://example.org) [bad](b.md) `f[T](x)`")},
		folder + "/a.md": {Data: []byte("# The 802.11 `radio`\n```\n# code\n```\n[good](../main.go) [bad](#code)")},
		"main.go":        {Data: []byte("// See " + folder + "/a.md, and " + folder + "/c.md.")},
	}
	want := []string{
		"README.md: there is no b.md",
		folder + "/a.md: " + folder + "/a.md has no heading #code",
		"main.go: there is no " + folder + "/c.md",
	}
	if diff := cmp.Diff(want, brokenLinks(t, files)); diff != "" {
		t.Errorf("-want +got\n%s", diff)
	}
}

func brokenLinks(t *testing.T, files fs.FS) (broken []string) {
	t.Helper()
	for _, name := range filesWithLinks(t, files) {
		text, err := fs.ReadFile(files, name)
		if err != nil {
			t.Fatal(err)
		}
		for _, target := range linksIn(name, string(text)) {
			if err := follow(files, target); err != nil {
				broken = append(broken, fmt.Sprintf("%s: %v", name, err))
			}
		}
	}
	return broken
}

func filesWithLinks(t *testing.T, files fs.FS) (names []string) {
	t.Helper()
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		case slices.Contains([]string{".md", ".go", ".yaml", ".yml", ".html", ".js", ".py"}, path.Ext(name)):
			names = append(names, name)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return names
}

// linksIn returns the targets within the module that a file names, as paths from its root.
func linksIn(name, text string) (targets []string) {
	if path.Ext(name) != ".md" {
		return mention.FindAllString(text, -1)
	}
	prose := codeSpan.ReplaceAllString(codeBlock.ReplaceAllString(text, ""), "")
	for _, link := range markdownLink.FindAllStringSubmatch(prose, -1) {
		switch target := link[1]; {
		case strings.HasPrefix(target, "#"):
			targets = append(targets, name+target)
		case !strings.Contains(target, "://"):
			targets = append(targets, path.Join(path.Dir(name), target))
		}
	}
	return targets
}

func follow(files fs.FS, target string) error {
	name, anchor, hasAnchor := strings.Cut(target, "#")
	if _, err := fs.Stat(files, name); err != nil {
		return fmt.Errorf("there is no %s", name)
	}
	if !hasAnchor {
		return nil
	}
	page, err := fs.ReadFile(files, name)
	if err != nil {
		return err
	}
	if !slices.Contains(anchorsOf(string(page)), anchor) {
		return fmt.Errorf("%s has no heading #%s", name, anchor)
	}
	return nil
}

// anchorsOf names the headings as GitHub does.
func anchorsOf(page string) (anchors []string) {
	for _, found := range heading.FindAllStringSubmatch(codeBlock.ReplaceAllString(page, ""), -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(found[1]), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	return anchors
}
