package movefile_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/internal/input/reading/readingtest"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/movefile"
	"github.com/hopcache/hopcache/sim"
)

// fix is a row of a movement that is known.
type fix struct {
	node, seconds int
	mobility.Point
}

func drawMovement(rand *sim.Rand) (fixes []fix, nodes int) {
	nodes = 2 + rand.IntN(6)
	steps, period, speed := 6+rand.IntN(20), readingtest.Pick(rand, 1, 2, 10, 20, 60), rand.Between(0.5, 30)
	staggered := period >= 10 && rand.Chance(0.5)
	for node := range nodes {
		here, heading := mobility.Point{X: rand.Between(0, 1000), Y: rand.Between(0, 1000)}, rand.Between(0, 7)
		for step := range steps {
			fixes = append(fixes, fix{node, step * period, here})
			if staggered {
				fixes[len(fixes)-1].seconds += node
			}
			heading += rand.Between(-0.5, 0.5)
			here.X, here.Y = here.X+speed*float64(period)*math.Cos(heading), here.Y+speed*float64(period)*math.Sin(heading)
		}
	}
	if rand.Chance(0.6) {
		slices.SortStableFunc(fixes, func(a, b fix) int { return a.seconds - b.seconds })
	}
	return fixes, nodes
}

func drawTable(rand *sim.Rand, fixes []fix) (text string, truth readingtest.Offer) {
	type column = readingtest.Column
	of := func(format string, value func(fix) any) func(int) string {
		return func(row int) string { return fmt.Sprintf(format, value(fixes[row])) }
	}
	columns, form := readingtest.Times(rand, func(row int) int { return fixes[row].seconds })
	columns = append(columns, column{
		Role: "id", Name: readingtest.Pick(rand, "id", "node", "vehicle_id", "track_id", "name", "bike_id", "Kennung"),
		Value: of(readingtest.Pick(rand, "%d", "n%d", "2350%d"), func(f fix) any { return f.node }),
	})
	if names := readingtest.Pick(rand, "x y", "pos_x pos_y", "X(m) Y(m)", "Ost Nord", "", "", ""); names != "" {
		columns = append(columns,
			column{Role: "x", Name: strings.Fields(names)[0], Value: of("%.2f", func(f fix) any { return f.X })},
			column{Role: "y", Name: strings.Fields(names)[1], Value: of("%.2f", func(f fix) any { return f.Y })})
	} else { // at 60° north
		names, east := readingtest.Pick(rand, "lon lat", "Longitude_degrees Latitude_degrees", "raw_lng raw_lat", "Laenge Breite"), readingtest.Pick(rand, 10.1, 110.1)
		columns = append(columns,
			column{Role: "lon", Name: strings.Fields(names)[0], Value: of("%.7f", func(f fix) any { return east + f.X/55800 })},
			column{Role: "lat", Name: strings.Fields(names)[1], Value: of("%.7f", func(f fix) any { return 60 + f.Y/111412 })})
	}
	text, truth.Columns = readingtest.Write(rand, len(fixes), columns, []column{
		{Name: "vehicle", Value: func(row int) string { return []string{"car", "bus"}[fixes[row].node/2%2] }},
		{Name: "user", Value: func(int) string { return "fleet" }},
		{Name: "id", Value: func(row int) string { return fmt.Sprint(row + 1) }},
		{Name: "speed", Value: func(int) string { return fmt.Sprintf("%.1f", rand.Between(0, 30)) }},
		{Name: "satellites", Value: func(int) string { return fmt.Sprint(4 + rand.IntN(5)) }},
		{Name: "wait_time", Value: func(int) string { return fmt.Sprint(rand.IntN(300)) }},
	})
	truth.Form = form
	return text, truth
}

// isMovement reports whether each fix has a node of the script that is where it says, seen from the first fix.
func isMovement(script *mobility.Script, fixes []fix, nodes int) bool {
	if script == nil || len(script.Nodes) != nodes || script.End != at(float64(slices.MaxFunc(fixes, func(a, b fix) int { return a.seconds - b.seconds }).seconds)) {
		return false
	}
	origin := position(script.Nodes[0], 0)
	return !slices.ContainsFunc(fixes, func(f fix) bool {
		got, want := position(script.Nodes[f.node], float64(f.seconds)), mobility.Point{X: f.X - fixes[0].X + origin.X, Y: f.Y - fixes[0].Y + origin.Y}
		return got.Distance(want) > 1+0.01*f.Distance(fixes[0].Point)
	})
}

func mirrored(fixes []fix) (others []fix) {
	for _, f := range fixes {
		others = append(others, fix{f.node, f.seconds, mobility.Point{X: f.Y, Y: f.X}})
	}
	return others
}

func readAs(text string, way readingtest.Offer) (script *mobility.Script, message string) {
	o := movefile.Options{TimeUnit: way.Unit, TimeFormat: way.Format}
	err := o.Columns.UnmarshalText([]byte(way.Columns))
	if err == nil {
		script, err = movefile.Read(textfile.Of("f", []byte(text)), o)
	}
	if err != nil {
		return nil, err.Error()
	}
	return script, strings.Join(script.Warnings, "\n")
}

func TestAKnownMovementIsNeverMisreadInSilence(t *testing.T) {
	tables, right, refused := testkit.Seeds(300, 5000), 0, 0
	for seed := range tables {
		rand := sim.NewRand(uint64(seed), "table", 0)
		fixes, nodes := drawMovement(&rand)
		text, truth := drawTable(&rand, fixes)
		if script, message := readAs(text, truth); !isMovement(script, fixes, nodes) {
			t.Fatalf("seed %d: misread though the keys say %+v: %s\n%.300s", seed, truth, message, text)
		}
		script, message := readAs(text, readingtest.Offer{})
		for _, offer := range readingtest.Offers(message) {
			if chosen, refusal := readAs(text, offer); chosen == nil {
				t.Errorf("seed %d: %+v is offered, and then refused: %s\n%.300s", seed, offer, refusal, text)
			}
		}
		switch {
		case isMovement(script, fixes, nodes):
			right++
		case isMovement(script, mirrored(fixes), nodes): // without a header nothing tells y from x, and every distance is the same
		case !strings.Contains(message, "mobility.") && (script != nil || message == ""):
			t.Errorf("seed %d: read as %s, with no word of the keys in %q\n%.300s", seed, script.Taken, message, text)
		case script == nil:
			refused++
		}
	}
	t.Logf("of %d tables, %d are read rightly, %d refused, and %d misread with a warning", tables, right, refused, tables-right-refused)
	if tables > 100 && 3*right < tables {
		t.Error("too few are read")
	}
}
