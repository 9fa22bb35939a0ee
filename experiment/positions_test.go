package experiment_test

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/sim"
)

const publicTraces = "../../shared/traces"

func TestPositionsAgreeWithNS3OnPublicFiles(t *testing.T) {
	text, err := os.ReadFile(filepath.Join(publicTraces, "positions.csv"))
	if err != nil {
		t.Skip("the public traces are not beside the checkout")
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	number := func(text string) float64 {
		value, _ := strconv.ParseFloat(text, 64)
		return value
	}
	var positions []experiment.Position
	worst, checked := 0.0, 0
	for i, row := range rows[1:] { // file, time, node, x, y
		if strings.Contains(row[0], ".movements") {
			continue // BonnMotion's own format
		}
		if !slices.Equal(row[:2], rows[i][:2]) {
			if positions, err = experiment.Positions(filepath.Join(publicTraces, row[0]), []time.Duration{sim.Seconds(number(row[1]))}); err != nil {
				t.Fatal(err)
			}
		}
		p := positions[slices.IndexFunc(positions, func(p experiment.Position) bool { return p.Node == row[2] })]
		off := math.Hypot(p.X-number(row[3]), p.Y-number(row[4]))
		if worst, checked = max(worst, off), checked+1; !(off <= 1) {
			t.Errorf("got %+v, want %v", p, row)
		}
	}
	t.Logf("%d positions, at worst %.4f m off", checked, worst)
}
