package svgfile

import (
	"bytes"
	"testing"

	"github.com/hopcache/hopcache/internal/testkit/browsertest"
	"github.com/hopcache/hopcache/internal/view/chart"
)

func TestABrowserTakesTheFontFromTheFile(t *testing.T) {
	c := &chart.Chart{
		X: chart.Axis{Label: "δ, Größe"}, Y: chart.Axis{Label: "流😀"},
		Series: []chart.Series{{Name: "appc", Points: []chart.Point{{}, {X: chart.Value{Mean: 10}, Y: chart.Value{Mean: 1}}}}},
	}
	file := Of(c)
	if !bytes.Equal(file, Of(c)) {
		t.Error("the file differs the second time")
	}
	if len(file) > len(chart.Font())/10 {
		t.Errorf("%d bytes are too many for a few letters", len(file))
	}

	page := browsertest.Open(t, file)
	// Without its letter, the font would give way to the second, which is of another width.
	const widths = `(() => {
		const pen = document.createElement("canvas").getContext("2d");
		pen.font = '2048px "Liberation Sans", monospace';
		return [..."0δö"].map(letter => Math.round(pen.measureText(letter).width)).join();
	})()`
	got := browsertest.Eval[string](page, `[...document.fonts][0].load().then(() => `+widths+`)`)
	if want := "1139,1140,1139"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
