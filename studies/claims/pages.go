package main

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"github.com/hopcache/hopcache/internal/view/chart/svgfile"
	"github.com/hopcache/hopcache/studies/internal/markdown"
)

//go:embed *.md.tmpl
var templates embed.FS

var errUntrue = errors.New("the results do not bear out these sentences of studies/claims/claims.md.tmpl")

// page has the methods that the templates call.
type page struct {
	*evidence
	Claims []claim
	// doubts are the sentences that the results do not bear out.
	doubts []string
}

// tablesPage is too long for the manual, and stays with the study.
const tablesPage = "claims-tables.md"

// publish writes the figures, and a page for each template. It writes nothing if a sentence is untrue.
func publish(e *evidence, texts fs.FS, docs, study string) error {
	files, err := render(e, texts)
	if err != nil {
		return err
	}
	err = os.MkdirAll(filepath.Join(docs, "img"), 0o777)
	if err != nil {
		return err
	}
	for _, path := range slices.Sorted(maps.Keys(files)) {
		folder := docs
		if path == tablesPage {
			folder = study
		}
		err := os.WriteFile(filepath.Join(folder, path), files[path], 0o666)
		if err != nil {
			return err
		}
	}
	return nil
}

// render returns the files by their paths.
func render(e *evidence, texts fs.FS) (map[string][]byte, error) {
	parsed, err := template.ParseFS(texts, "*.md.tmpl")
	if err != nil {
		return nil, err
	}
	p, files := &page{evidence: e, Claims: claims}, map[string][]byte{}
	for _, one := range parsed.Templates() {
		var text bytes.Buffer
		err := one.Execute(&text, p)
		if err != nil {
			return nil, err
		}
		files[strings.TrimSuffix(one.Name(), ".tmpl")] = text.Bytes()
	}
	if p.doubts != nil {
		return nil, fmt.Errorf("%w:\n  %s", errUntrue, strings.Join(p.doubts, "\n  "))
	}
	for _, f := range figures {
		files[f.path()] = svgfile.Of(f.draw(e))
	}
	return files, nil
}

func (p *page) Seeds() int       { return p.seeds }
func (p *page) Comparisons() int { return comparisons(claims) }

// Builds is such as "build b-1". Those of one trial have been seen to agree.
func (p *page) Builds() string {
	if len(p.builds) == 1 {
		return "build " + p.builds[0]
	}
	return "the builds " + strings.Join(p.builds, ", ")
}

// mainClaims returns those in the table of verdicts.
func (p *page) mainClaims() []claim {
	return slices.DeleteFunc(slices.Clone(p.Claims), func(c claim) bool { return c.aside })
}

// Verdicts is the table with a row for each main claim.
func (p *page) Verdicts() string {
	rows := [][]string{{"Claim", "Verdict"}}
	for _, c := range p.mainClaims() {
		var found []string
		for _, m := range c.claimed() {
			found = append(found, unbroken(p.headline(c, m).short()))
		}
		rows = append(rows, []string{c.Text, strings.Join(found, ", ")})
	}
	return markdown.Table(rows)
}

// Table has all comparisons of a claim.
func (p *page) Table(c claim) string {
	heading := []string{"`" + c.contrasts[0].subject[0].trial.preset + "`"}
	for _, m := range c.measures {
		heading = append(heading, m.name+" ("+m.unit+")")
	}
	rows := [][]string{heading}
	for _, under := range c.contrasts {
		row := []string{under.name}
		for _, m := range c.measures {
			row = append(row, p.judge(under, m).long())
		}
		rows = append(rows, row)
	}
	return markdown.Table(rows)
}
