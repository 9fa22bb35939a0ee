package cli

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

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/internal/world/movefile"
	"github.com/hopcache/hopcache/sim"
)

func read(path string, times []time.Duration) ([]position, error) {
	script, err := movefile.Read(textfile.At(path), movefile.Options{})
	if err != nil {
		return nil, err
	}
	var stamps []stamp.Stamp
	for _, t := range times {
		stamps = append(stamps, stamp.Of(sim.Time(t)))
	}
	return positionsAt(script, stamps, zerolog.Nop()), nil
}

func TestPositionsAgreeWithNS3OnPublicFiles(t *testing.T) {
	publicTraces := testkit.Shared(t, "traces")
	text, err := os.ReadFile(filepath.Join(publicTraces, "positions.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	number := func(text string) float64 {
		value, _ := strconv.ParseFloat(text, 64)
		return value
	}
	var positions []position
	worst, checked := 0.0, 0
	for i, row := range rows[1:] { // file, time, node, x, y
		if !slices.Equal(row[:2], rows[i][:2]) {
			if positions, err = read(filepath.Join(publicTraces, row[0]), []time.Duration{sim.Seconds(number(row[1]))}); err != nil {
				t.Fatal(err)
			}
		}
		p := positions[slices.IndexFunc(positions, func(p position) bool { return p.Node == row[2] })]
		off := math.Hypot(p.X-number(row[3]), p.Y-number(row[4]))
		if worst, checked = max(worst, off), checked+1; !(off <= 1) {
			t.Errorf("got %+v, want %v", p, row)
		}
	}
	t.Logf("%d positions, at worst %.4f m off", checked, worst)
}

func TestPublicTwinsAgree(t *testing.T) {
	publicTraces := testkit.Shared(t, "traces")
	var times []time.Duration
	for at := time.Duration(0); at < time.Hour; at += 7300 * time.Millisecond {
		times = append(times, at)
	}
	for ns2, twin := range map[string]struct {
		name  string
		shift float64
	}{"bonnmotion-rwp_10.ns_movements": {"rwp_10.movements.gz", 10}, "bonnmotion-pons-scenario1.ns_movements": {"pons-scenario1.one", 0}} {
		want, errWant := read(filepath.Join(publicTraces, ns2), times)
		got, errGot := read(filepath.Join(publicTraces, twin.name), times)
		if errWant != nil || errGot != nil || len(got) != len(want) {
			t.Fatalf("%d and %d positions; %v, %v", len(got), len(want), errGot, errWant)
		}
		worst := 0.0
		for i, p := range got {
			worst = max(worst, math.Hypot(p.X+twin.shift-want[i].X, p.Y+twin.shift-want[i].Y))
		}
		if t.Logf("%s is at worst %.4f m off", twin.name, worst); !(worst <= 1) {
			t.Fail()
		}
	}
}

const twoVehicles = `<fcd-export>
	<timestep time="100"><vehicle id="bus" x="0" y="0"/></timestep>
	<timestep time="110"><vehicle id="bus" x="100" y="0"/><vehicle id="car" x="100" y="50"/></timestep>
	<timestep time="120"><vehicle id="bus" x="200" y="0"/><vehicle id="car" x="200" y="50"/></timestep>
	<timestep time="130"><vehicle id="bus" x="300" y="0"/></timestep>
</fcd-export>`

func TestPositionsAreInTheFilesOwnTimeAndOnlyOfListedVehicles(t *testing.T) {
	path := filepath.Join(t.TempDir(), "fcd.xml")
	if err := os.WriteFile(path, []byte(twoVehicles), 0o666); err != nil {
		t.Fatal(err)
	}
	got, err := read(path, []time.Duration{0, 110 * time.Second, 130 * time.Second})
	want := []position{
		{Time: 110 * time.Second, Node: "bus", X: 100}, {Time: 110 * time.Second, Node: "car", X: 100, Y: 50}, {Time: 130 * time.Second, Node: "bus", X: 300},
	}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}
