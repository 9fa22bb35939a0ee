package movefile_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/movefile"
	"github.com/hopcache/hopcache/sim"
)

// oneMovement has node 0 go from (−10, 0) to (90, 50) between 10 s and 20 s, while node 1 stands at (5, 7).
var oneMovement = map[string]string{
	"ns-2": "$node_(0) set X_ -10\n$node_(0) set Y_ 0\n$node_(1) set X_ 5\n$node_(1) set Y_ 7\n" +
		`$ns_ at 10 "$node_(0) setdest 90 50 11.180339887498949"`,
	"BonnMotion":           "10 -10 0 20 90 50\n0 5 7",
	"BonnMotion 3D":        "#3D\n10 -10 0 1 2e1 90 50 2\n0 5 7 3\n",
	"The ONE":              "0 20 -10 90 0 50\n0 1 5 7\n0 0 -10 0\n\n20 0 90 50\n10 0 -10 0\n",
	"The ONE, late":        "# note\n1.2e9 1.3e9 -10 90 0 50 0 0\n1200000000 b -10 0 0\n1200000000 a 5 7 9\n1200000010 b -10 0 0\n1200000020 b 90 50 0\n",
	"table":                "Walk of May\nY;Node;X [km];Time (ms)\n0;0;-0,01;0\n7;1;0,005;0\n50;0;0,09;20000\n0;0;-0,01;10000\n",
	"table without header": "0 b -10 0 9\n0 a 5 7 9\n10 b -10 0 9\n20 b 90 50 9\n",
	"table, id first":      "b,0,-10,0\nb,10,-10,0\nb,20,90,50\na,0,5,7\n",
	"table with dates":     "# id date time x y\n0 2024-01-31 23:59:50 -10 0\n1 2024-01-31 23:59:50 5 7\n0 2024-02-01 00:00:00 -10 0\n0 2024-02-01 00:00:10 90 50",
	"ns-2, escaped": "$node_(0) set X_ -10\n$node_(0) set Y_ 0\n$node_(1) set X_ 5\n$node_(1) set Y_ 7\n" +
		`$ns_ at 10 "\$node_(0) setdest 90 50 11.180339887498949"`,
	"BonnMotion, described": "# time x y\n10 -10 0 20 90 50\n0 5 7",
	"SUMO as CSV": "timestep_time;vehicle_id;vehicle_x;vehicle_y;person_id;person_x;person_y\n" +
		"0.00;z;-10;0;;;\n0.00;;;;z;5;7\n10.00;z;-10;0;;;\n10.00;;;;z;5;7\n20.00;z;90;50;;;\n20.00;;;;z;5;7\n21.00;;;;;;\n",
	"SUMO": `<?xml version="1.0" encoding="ISO-8859-1"?><fcd-export>
		<timestep time="07:00:00"><vehicle id="z" x="-10" y="0"/><person y='7' x='5' id='z'/></timestep>
		<timestep time="07:00:10.00"><vehicle id="z" x="-10"
			y="0"></vehicle><person id="z" x="5" y="7"/></timestep>
		<timestep time="25220"><vehicle id="z" x="90" y="50" speed="11"/><person id="z" x="5" y="7"/></timestep></fcd-export>`,
}

func at(seconds float64) sim.Time { return sim.Time(sim.Seconds(seconds)) }

func TestEveryFormatGivesTheSameMovement(t *testing.T) {
	for name, text := range oneMovement {
		script := read(t, text)
		if len(script.Nodes) != 2 || script.End != at(20) || len(script.Warnings) > 0 {
			t.Fatalf("%s: %d nodes until %v, with warnings %q", name, len(script.Nodes), script.End, script.Warnings)
		}
		for seconds, want := range map[float64]mobility.Point{0: {X: -10}, 10: {X: -10}, 14: {X: 30, Y: 20}, 99: {X: 90, Y: 50}} {
			if a, b := position(script.Nodes[0], seconds), position(script.Nodes[1], seconds); a.Distance(want) > 1e-6 || b != (mobility.Point{X: 5, Y: 7}) {
				t.Errorf("%s at %v s: %v and %v, want %v and (5, 7)", name, seconds, a, b, want)
			}
		}
	}
}

func TestBonnMotionHasHeightsOnlyIfAnnouncedOrCertain(t *testing.T) {
	folder := t.TempDir()
	path, params := filepath.Join(folder, "s.movements.gz"), filepath.Join(folder, "s.params")
	for text, want := range map[string]mobility.Point{"nn=1\r\nJ=3D\r\n": {X: 10, Y: 11}, "dim=3\nJ=2D": {X: 11, Y: 12}} {
		if os.WriteFile(path, []byte("0 1 2 3 4 5 6 7 9 10 11 12"), 0o666) != nil || os.WriteFile(params, []byte(text), 0o666) != nil {
			t.Fatal("cannot write the files")
		}
		script, err := movefile.Read(textfile.At(path), movefile.Options{})
		if err != nil || position(script.Nodes[0], 99) != want || !slices.Equal(script.Companions, []string{params}) {
			t.Errorf("with %q: got %+v, %v; want to end at %v", text, script, err, want)
		}
	}
	script := read(t, "0 1 2 3 10 4 5 6\n0 1 1 1")
	if got := position(script.Nodes[0], 99); got != (mobility.Point{X: 4, Y: 5}) || len(script.Warnings) != 1 {
		t.Errorf("ends at %v with warnings %q, want (4, 5) and one", got, script.Warnings)
	}
}

func fcd(steps ...string) string {
	text := "<fcd-export>\n"
	for i, step := range steps {
		text += fmt.Sprintf("<timestep time=\"%d\">%s</timestep>\n", i, step)
	}
	return text + "</fcd-export>\n"
}

func vehicle(id string, x, y, speed float64) string {
	return fmt.Sprintf(`<vehicle id=%q x="%v" y="%v" speed="%v"/>`, id, x, y, speed)
}

func TestVehicleIsOnTheAirOnlyWhileItIsListed(t *testing.T) {
	here, there := vehicle("car", 0, 0, 0), vehicle("car", 900, 0, 0)
	script := read(t, fcd("", here, here, "", `<container id="c" x="1" y="1"/>`, there, there, ""))
	car := script.Nodes[0]
	for seconds, want := range map[float64]bool{0: false, 0.9: false, 1: true, 2: true, 2.1: false, 4.9: false, 5: true, 6: true, 6.1: false} {
		if car.Present(at(seconds)) != want {
			t.Errorf("at %v s present is %v", seconds, !want)
		}
	}
	if position(car, 4.9).X != 0 || position(car, 5).X != 900 || math.Abs(car.Absence(at(5.5)).Seconds()-4) > 1e-6 {
		t.Errorf("it does not jump at 5 s, or is away for %v and not 4 s", car.Absence(at(5.5)))
	}
	if len(script.Nodes) != 1 || !strings.Contains(strings.Join(script.Warnings, ""), "<container> elements are left out") {
		t.Errorf("%d nodes, and warnings %q", len(script.Nodes), script.Warnings)
	}
}

// On WGS 84 at a latitude of 60°, a degree is 55,800 m from west to east and 111,412 m from south to north.
func TestDegreesBecomeMetres(t *testing.T) {
	const geo = `<!-- <fcd-output.geo value="true"/> -->`
	for name, test := range map[string]struct {
		text     string
		x, y     float64 // of the last position
		warnings int
	}{
		"east, by the speed":    {fcd(vehicle("a", 10, 60, 0), vehicle("a", 10.001, 60, 56)), 55.8, 0, 0},
		"north, by the option":  {geo + fcd(vehicle("a", 10, 59.95, 0), vehicle("a", 10, 60.05, 0)), 0, 11141.2, 0},
		"over the date line":    {geo + fcd(vehicle("a", 179.9995, -60, 0), vehicle("a", -179.9995, -60, 0)), 55.8, 0, 0},
		"by the extent":         {fcd(vehicle("a", 10, 60, 0), vehicle("a", 10.001, 60, 0)), 55.8, 0, 1},
		"a small net in metres": {fcd(vehicle("a", 10, 60, 0), vehicle("a", 20, 60, 10)), 20, 60, 0},
		"option without effect": {geo + fcd(vehicle("a", 10, 60, 0), vehicle("a", 20, 60, 10)), 20, 60, 0},
	} {
		script := read(t, test.text)
		if got := position(script.Nodes[0], 1); got.Distance(mobility.Point{X: test.x, Y: test.y}) > 0.1 || len(script.Warnings) != test.warnings {
			t.Errorf("%s: at %v with warnings %q, want (%v, %v)", name, got, script.Warnings, test.x, test.y)
		}
	}
}

func TestErrorsNameTheLineAndWhatWasExpected(t *testing.T) {
	car := vehicle("car", 1, 1, 0)
	for text, want := range map[string]string{
		"# nothing":                         "f: no node is placed",
		"\nwhen,node,x,y":                   "f:2: expected a column for the time",
		"model=RandomWaypoint":              "name f.movements.gz",
		"0 1 2\n0 1 2 3 4":                  `f:2: expected BonnMotion's waypoints "time x y", but the line has 5`,
		"0 0 1 2\n1 1 1 2":                  "no id comes twice",
		"5 1 2 4 1 2":                       "f:1: expected a time from 5 to 4e+09 in waypoint 2",
		"0 1,5 2":                           "write a decimal point",
		"0 NaN 2":                           "f:1: expected a number",
		"#3D\n0 1 2":                        "as 3D was announced",
		"0 1 0 1 0 1\n0 a 1 1\n1 a 1":       `f:3: expected a row "time id x y"`,
		"<routes/>":                         "SUMO's that has no positions",
		fcd(car, car)[:90]:                  "breaks off",
		fcd(car, car+car):                   `f:3: "car" is listed twice at 1s`,
		fcd(car, `<vehicle id="a" x="1"/>`): "f:3: expected a <vehicle> to have id, x and y",
		fcd(car, "<a>"):                     "f:3: not valid XML",
		fcd(car, car) + fcd(car):            "f:6: expected a timestep after 1s",
	} {
		if _, err := movefile.Read(textfile.Of("f", []byte(text)), movefile.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzNS2(f *testing.F) {
	fuzzRead(f, oneMovement["ns-2"], `$ns_ at 1 "$node_(0) switch OFF; $node_(0) set X_ 1e3" ;# x`)
}

func FuzzBonnMotionAndONE(f *testing.F) {
	fuzzRead(f, oneMovement["BonnMotion"], oneMovement["BonnMotion 3D"], oneMovement["The ONE"], oneMovement["The ONE, late"])
}

func FuzzTable(f *testing.F) {
	fuzzRead(f, oneMovement["table"], oneMovement["table without header"], oneMovement["table with dates"], oneMovement["SUMO as CSV"],
		oneDrive["T-Drive"], oneDrive["Rome"], oneDrive["San Francisco"], oneDrive["header"], contactTraces["Haggle"], contactTraces["t i j"])
}

func FuzzGPXAndGeolife(f *testing.F) { fuzzRead(f, oneDrive["GPX"], oneDrive["Geolife"]) }

func FuzzFCD(f *testing.F) {
	fuzzRead(f, oneMovement["SUMO"], fcd(vehicle("a", 10, 60, 0), vehicle("a", 10.001, 60, 56), "", vehicle("a", 10, 60, 0)))
}

// fuzzRead holds whatever is accepted to what a run relies on.
func fuzzRead(f *testing.F, seeds ...string) {
	f.Helper()
	for _, seed := range seeds {
		f.Add(seed, "")
		f.Add(seed, "time=2, id=1, lat=3")
	}
	f.Fuzz(func(t *testing.T, text, columns string) {
		var o movefile.Options
		_ = o.Columns.UnmarshalText([]byte(columns)) // what it took in before an error is as good
		script, err := movefile.Read(textfile.Of("f", []byte(text)), o)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "f:") {
				t.Errorf("%v does not name the file", err)
			}
			return
		}
		for _, node := range script.Nodes {
			for now := sim.Time(0); now != sim.Never; {
				leg := node.Track().LegAt(now)
				if leg.Start != now || leg.End <= now || !(leg.At(now).Distance(leg.At(leg.End)) < 1e13) {
					t.Fatalf("at %v node %s is on %+v", now, node.Name, leg)
				}
				now = leg.End
			}
			for i, s := range node.Switches {
				if s.At < 0 || i > 0 && s.At < node.Switches[i-1].At {
					t.Fatalf("node %s has the switches %v", node.Name, node.Switches)
				}
			}
		}
	})
}

// BenchmarkRead reports how much longer ten times the input takes.
func BenchmarkRead(b *testing.B) {
	for name, format := range map[string][3]string{ // head, a part with its number, tail
		"ns-2":       {"", "$ns_ at %d \"$node_(%d) setdest %[1]d 5 1.5\"\n", ""},
		"BonnMotion": {"", "%d %d 5.25 ", ""},
		"ONE":        {"0 1 0 1 0 1\n", "%d %d %[1]d 5.25\n", ""},
		"table":      {"time,id,lat,lon\n", "%d,%d,40.%06[1]d,5.25\n", ""},
		"SUMO CSV":   {"timestep_time;vehicle_id;vehicle_x;vehicle_y\n", "%d;%d;%[1]d;5\n", ""},
		"Geolife":    {"Geolife trajectory\n", "40.%06d,116.%d,0,0,0,2008-10-23,02:53:04.%06[1]d\n", ""},
		"GPX":        {"<gpx><trk>", "<trkpt lat=\"40.%06d\" lon=\"5.%d\"><time>2008-10-23T02:53:04.%06[1]dZ</time></trkpt>\n", "</trk></gpx>"},
		"FCD":        {"<fcd-export>", "<timestep time=\"%d\"><vehicle id=\"%d\" x=\"%[1]d\" y=\"5\"/></timestep>\n", "</fcd-export>"},
	} {
		b.Run(name, func(b *testing.B) {
			var took [2]float64
			for b.Loop() {
				for i, parts := range []int{50_000, 500_000} {
					text := []byte(format[0])
					for part := range parts {
						text = fmt.Appendf(text, format[1], part, part%100)
					}
					before := b.Elapsed()
					if _, err := movefile.Read(textfile.Of("f", append(text, format[2]...)), movefile.Options{}); err != nil {
						b.Fatal(err)
					}
					took[i] += (b.Elapsed() - before).Seconds()
				}
			}
			b.ReportMetric(took[1]/took[0], "times-as-long")
		})
	}
}
