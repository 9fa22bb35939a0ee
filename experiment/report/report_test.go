package report

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/sweep"
	"github.com/hopcache/hopcache/internal/testkit/browsertest"
)

var small = []string{"duration=15s", "area.width=400", "area.height=400", "workload.query_interval=1s", "radio.model=ideal", "routing=ideal"}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// swept runs three seeds of a small scenario. Each of vary is a key followed by its values, or a setting.
func swept(t *testing.T, vary ...[]string) *sweep.Results {
	t.Helper()
	e, path := must(sweep.Load("")), filepath.Join(t.TempDir(), "study.db")
	err := errors.Join(e.Set(append(small, "nodes=4")...), e.SetSeeds(3))
	for _, axis := range vary {
		if len(axis) == 1 {
			err = errors.Join(err, e.Set(axis[0]))
		} else {
			err = errors.Join(err, e.Vary(axis[0], axis[1:]...))
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	must(sweep.Run(t.Context(), e, path, sweep.WithJobs(1)))
	results := must(sweep.Open(path))
	t.Cleanup(func() { _ = results.Close() })
	return results
}

func outline(r *Report) (views []string) {
	for _, v := range r.page.Views {
		var names []string
		for _, s := range v.Means[0].Chart.Series {
			names = append(names, s.Name)
		}
		views = append(views, fmt.Sprintf("%s [%s]: %s", v.horizontal.Label, v.Held, strings.Join(names, " | ")))
	}
	return views
}

func TestEachKeyGetsViewsWithALineForEachScheme(t *testing.T) {
	schemes, lifetimes, sizes := []string{"scheme", "none", "ttl"}, []string{"ttl.lifetime", "500ms", "1min"}, []string{"cache.size", "1KB", "2MB"}
	for _, c := range []struct {
		vary    [][]string
		options []Option
		want    []string
	}{
		{nil, nil, []string{" []: appc"}},
		{[][]string{schemes}, nil, []string{" []: none | ttl"}},
		{[][]string{sizes}, nil, []string{"Cache size (MB) []: appc"}},
		{[][]string{sizes, {"nodes", "3", "4"}}, nil, []string{"Cache size (MB) []: nodes=3 | nodes=4", "Nodes []: cache.size=1KB | cache.size=2MB"}},
		{[][]string{sizes, schemes, lifetimes}, nil, []string{
			"Cache size (MB) []: none | ttl, lifetime=500ms | ttl, lifetime=60s",
			"ttl.lifetime (s) [cache.size=1KB]: none | ttl", "ttl.lifetime (s) [cache.size=2MB]: none | ttl",
		}},
		{[][]string{schemes, sizes, lifetimes}, []Option{WithValue("cache.size", "2MB")}, []string{"ttl.lifetime (s) []: none | ttl"}},
	} {
		if got := outline(must(New(t.Context(), swept(t, c.vary...), c.options...))); !slices.Equal(got, c.want) {
			t.Errorf("%v gives\n%q, want\n%q", c.vary, got, c.want)
		}
	}
}

func TestFiguresAgreeWithCompare(t *testing.T) {
	results := swept(t, []string{"nodes", "6", "3"}, []string{"scheme", "ttl", "none"})
	v := must(New(t.Context(), results, WithBaseline("none"))).page.Views[0]
	s := must(experiment.Load(""))
	if err := s.Set(append(small, "nodes=6")...); err != nil {
		t.Fatal(err)
	}
	ttl := must(experiment.Compare(t.Context(), s, []string{"none", "ttl"}, 3)).Schemes[1]
	for i, m := range experiment.Metrics() {
		for _, c := range []struct {
			figure figure
			want   experiment.Estimate
		}{{v.Means[i], ttl.Metrics[m.Key]}, {v.Differences[i], ttl.Differences[m.Key]}} {
			got := c.figure.Chart.Series[0].Points[1]
			if got.X.Mean != 6 || math.Abs(got.Y.Mean-*c.want.Mean*m.Scale) > 1e-9 || math.Abs(got.Y.Mean+got.Y.Margin-*c.want.High*m.Scale) > 1e-9 {
				t.Errorf("%s has %+v, want %v up to %v", c.figure.Name, got, *c.want.Mean*m.Scale, *c.want.High*m.Scale)
			}
		}
	}
}

func TestWrongOptionsNameWhatThereIs(t *testing.T) {
	results := swept(t, []string{"scheme", "none", "ttl"}, []string{"nodes", "3", "4"})
	for want, option := range map[string]Option{"ttl": WithBaseline("tl"), "nodes": WithValue("node", "3"), "3, 4": WithValue("nodes", "5")} {
		_, err := New(t.Context(), results, option)
		if _, bad := errors.AsType[*experiment.InputError](err); !bad || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want bad input that names %s", err, want)
		}
	}
}

// hostile varies a file whose path reads as markup, and has a character that no font of a PDF holds.
func hostile(t *testing.T) *Report {
	t.Helper()
	folder := filepath.Join(t.TempDir(), "<")
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Skip("this file system has no such names:", err)
	}
	files := []string{"traffic.file"}
	for i, name := range []string{`script><img src=x onerror="console.log(1)">`, "流😀.csv"} {
		files = append(files, filepath.Join(folder, name))
		if err := os.WriteFile(files[len(files)-1], fmt.Appendf(nil, "from,to,start,stop,interval,bytes\n1,2,%d,5,1,100\n", i), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return must(New(t.Context(), swept(t, []string{"scheme", "none", "ttl"}, []string{"nodes", "3", "4"}, files)))
}

func TestEachFigureIsWrittenAsSVGPDFAndCSV(t *testing.T) {
	r, dir := hostile(t), t.TempDir()
	for _, v := range r.page.Views {
		v.Means, v.Differences, v.Costs = v.Means[:1], v.Differences[:1], v.Costs[:1]
	}
	count := must(r.WriteFigures(t.Context(), dir))
	pdfs, svgs := must(filepath.Glob(dir+"/*/*.pdf")), must(filepath.Glob(dir+"/*/*.svg"))
	if count != 4*3 || len(pdfs) != count || len(svgs) != count {
		t.Fatalf("%d figures in %d PDF and %d SVG files, want 12 of each", count, len(pdfs), len(svgs))
	}
	if csvs := must(filepath.Glob(dir + "/*/*.csv")); len(csvs) != count {
		t.Errorf("%d CSV files for %d figures", len(csvs), count)
	}
	first := must(os.ReadFile(pdfs[0]))
	if !bytes.Contains(first, []byte("liberationsans")) || !bytes.Contains(must(os.ReadFile(svgs[0])), []byte(`@font-face{font-family:"Liberation Sans"`)) {
		t.Errorf("%s and its SVG differ in their font", pdfs[0])
	}
	if !bytes.HasPrefix(first, []byte("%PDF-")) || !bytes.Contains(first, []byte("/FontFile2")) {
		t.Errorf("%s is no PDF with its font in it", pdfs[0])
	}
	if must(r.WriteFigures(t.Context(), dir)); !bytes.Equal(first, must(os.ReadFile(pdfs[0]))) {
		t.Errorf("%s differs the second time", pdfs[0])
	}
}

func TestPageInABrowser(t *testing.T) {
	var html bytes.Buffer
	if err := hostile(t).WriteHTML(&html); err != nil {
		t.Fatal(err)
	}
	page := browsertest.Open(t, html.Bytes())
	const shown = ".view:not([hidden])"
	if text := page.Text(shown); !strings.Contains(text, "against nodes") || !strings.Contains(text, "</script><img src=x") {
		t.Errorf("the first view reads:\n%s", text)
	}
	if browsertest.Eval[int](page, "document.images.length") > 0 {
		t.Error("a file's name became an element")
	}
	page.FitsAPhone()

	page.Do(chromedp.Focus("#key"), chromedp.KeyEvent(kb.ArrowDown))
	page.Click(shown+" summary", 0.5)
	text := page.Text(shown)
	for _, want := range []string{"against traffic.file, with nodes=3", "ttl − none", "Cost against staleness", "Seeds"} {
		if !strings.Contains(text, want) {
			t.Errorf("after choosing another key the view lacks %q:\n%s", want, text)
		}
	}
	if got := browsertest.Eval[int](page, "[...document.querySelectorAll('svg')].filter(e => e.clientWidth).length"); got != 2*(len(experiment.Metrics())+1)+3 {
		t.Errorf("%d figures are in sight, want those of one view", got)
	}
}
