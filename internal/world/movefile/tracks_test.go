package movefile_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/movefile"
)

const geolifePreface = "Geolife trajectory\nWGS 84\nAltitude is in Feet\nReserved 3\n0,2,255,My Track,0,0,2,8421376\n0\n"

// oneDrive has two nodes at 60° north. In the 100 s from 2009-02-13 23:31:30 UTC on, one goes 0.01° east
// from 110.001°, and the other 0.01° north. On WGS 84 that is 558 m and 1114 m.
var oneDrive = map[string]string{
	"header": "taxi_id,Latitude,Longitude,timestamp\na,60,110.001,1234567890\nb,60,110.001,1234567890\na,60,110.011,1234567990\nb,60.01,110.001,1234567990",
	"T-Drive": "1,2009-02-13 23:31:30,110.001,60\n1,2009-02-13 23:33:10,110.011,60\n" +
		"2,2009-02-13 23:31:30,110.001,60\n2,2009-02-13 23:33:10,110.001,60.01",
	"latitude first": "2009-02-13T23:31:30Z 1 60 110.001\n2009-02-13T23:31:30Z 2 60 110.001\n2009-02-13T23:33:10Z 1 60 110.011\n2009-02-13T23:33:10Z 2 60.01 110.001",
	"Rome": "5;2009-02-14 00:31:30.0+01;POINT(60 110.001)\n6;2009-02-14 00:31:30+01;POINT(60 110.001)\n" +
		"5;2009-02-14 00:33:10+01;POINT(60 110.011)\n6;2009-02-14 00:33:10+01;POINT(60.01 110.001)",
	"WKT":           "id,time,geometry\n5,1234567890,POINT (110.001 60)\n6,1234567890,POINT (110.001 60)\n5,1234567990,POINT (110.011 60)\n6,1234567990,POINT (110.001 60.01)",
	"San Francisco": "60 110.011 0 1234567990\n60 110.001 1 1234567890\n60.01 110.001 0 1234567990\n60 110.001 0 1234567890",
	"Geolife": geolifePreface + "60,110.001,0,49,39857.98,2009-02-13,23:31:30\n60,110.011,0,49,39857.98,2009-02-13,23:33:10\n" +
		geolifePreface + "60,110.001,0,-777,39857.98,2009-02-13,23:31:30\n60.01,110.001,0,49,39857.98,2009-02-13,23:33:10\n",
	"GPX": `<?xml version="1.0"?><gpx xmlns="http://www.topografix.com/GPX/1/1"><metadata><time>2020-01-01T00:00:00Z</time></metadata>
		<trk><name>walk</name><trkseg><trkpt lat="60" lon="110.001"><ele>9</ele><time>2009-02-13T23:31:30Z</time></trkpt>
		<trkpt lat="60" lon="110.011"><time> 2009-02-13T23:33:10.000Z </time></trkpt></trkseg></trk>
		<trk><name>walk</name><trkseg><trkpt lon="110.001" lat="60"><time>2009-02-13T23:31:30Z</time></trkpt>
		<trkpt lon="110.001" lat="60.01"><time>2009-02-14T00:33:10+01:00</time></trkpt></trkseg></trk></gpx>`,
}

// undeclared is the same in formats that should hold metres.
var undeclared = map[string]string{
	"The ONE":    "0 100 110 111 60 61\n0 0 110.001 60\n0 1 110.001 60\n100 0 110.011 60\n100 1 110.001 60.01",
	"BonnMotion": "0 110.001 60 100 110.011 60\n0 110.001 60 100 110.001 60.01",
	"table":      "t,id,x,y\n0,0,60,110.001\n0,1,60,110.001\n100,0,60,110.011\n100,1,60.01,110.001",
	"ns-2": "$node_(0) set X_ 110.001; $node_(0) set Y_ 60; $node_(1) set X_ 110.001; $node_(1) set Y_ 60\n" +
		`$ns_ at 0 "$node_(0) setdest 110.011 60 5.58; $node_(1) setdest 110.001 60.01 11.141"`,
}

func expectTheDrive(t *testing.T, name, text string, origin float64, warnings int) {
	t.Helper()
	script, err := movefile.Read(textfile.Of("f", []byte(text)), movefile.Options{})
	if err != nil || len(script.Nodes) != 2 {
		t.Errorf("%s: got %+v, %v", name, script, err)
		return
	}
	from, east, north := position(script.Nodes[0], 0), position(script.Nodes[0], 50), position(script.Nodes[1], 50)
	if math.Abs(east.X-from.X-279) > 0.1 || math.Abs(north.Y-from.Y-557.06) > 0.1 || script.Origin != at(origin) || len(script.Warnings) != warnings {
		t.Errorf("%s: from %v at %v to %v and %v, with warnings %q", name, from, script.Origin, east, north, script.Warnings)
	}
}

func TestEveryFormOfTrackGivesTheSameMovement(t *testing.T) {
	for name, text := range oneDrive {
		expectTheDrive(t, name, text, 1234567890, map[string]int{"San Francisco": 1}[name])
	}
	for name, text := range undeclared {
		expectTheDrive(t, name, text, 0, 1)
	}
}

func TestWhatIsMadeByHandStaysBonnMotion(t *testing.T) {
	for _, text := range []string{
		"0 10 10\n0 10.5 10", "0 0.123 0.456 9 0.2 0.3", "0 10.123 10.456 9 15.789 12.3", "0 10 20\n1 20 40\n2 40 60",
		"5 0 9\n5 0 100\n5 100 0", "0 0 100 50 100 0\n0 100 0 50 0 100", "0 10 20\n5 10 30",
	} {
		if script := read(t, text); script.Format != "BonnMotion" {
			t.Errorf("%q is read as %s", text, script.Format)
		}
	}
}

func TestATableOfSmallWholeNumbersIsNoContactTrace(t *testing.T) {
	if script := read(t, "0 1 2 0\n0 2 3 0\n0 3 1 0\n9 1 3 0\n9 2 1 0\n9 3 2 0"); len(script.Nodes) != 3 {
		t.Errorf("got %d nodes", len(script.Nodes))
	}
}

// geodesic is Lambert's formula on WGS 84, which is good to some 10 m over thousands of kilometres.
func geodesic(lat1, lon1, lat2, lon2 float64) float64 {
	const radius, flattening, rad = 6378137, 1 / 298.257223563, math.Pi / 180
	b1, b2 := math.Atan((1-flattening)*math.Tan(lat1*rad)), math.Atan((1-flattening)*math.Tan(lat2*rad))
	square := func(x float64) float64 { return x * x }
	angle := 2 * math.Asin(math.Sqrt(square(math.Sin((b2-b1)/2))+math.Cos(b1)*math.Cos(b2)*square(math.Sin((lon2-lon1)*rad/2))))
	p, q := (b1+b2)/2, (b2-b1)/2
	x := (angle - math.Sin(angle)) * square(math.Sin(p)*math.Cos(q)/math.Cos(angle/2))
	y := (angle + math.Sin(angle)) * square(math.Cos(p)*math.Sin(q)/math.Sin(angle/2))
	return radius * (angle - flattening/2*(x+y))
}

// Each place of a grid has a neighbour some 150 m away, as radio links are what matters.
func TestDistancesAreWithinHalfAPercentOfTheGeodesic(t *testing.T) {
	for _, km := range []float64{1, 50, 400, 1100} { // the side of the grid
		worst := 0.0
		for _, centre := range [][2]float64{{0.3, 30}, {40, 116}, {-34, -58}, {65, 179.9}} {
			var places [][2]float64
			text := "time,id,lat,lon\n"
			for i := range 50 {
				lat := centre[0] + float64(i/2%5-2)*km/4/111 + float64(i%2)/1000
				lon := math.Remainder(centre[1]+float64(i/10-2)*km/4/111/math.Cos(lat*math.Pi/180)+float64(i%2)/1000, 360)
				places, text = append(places, [2]float64{lat, lon}), text+fmt.Sprintf("0,%d,%v,%v\n", i, lat, lon)
			}
			script := read(t, text)
			for i, a := range places {
				for k, b := range places[:i] {
					got := position(script.Nodes[i], 0).Distance(position(script.Nodes[k], 0))
					worst = max(worst, math.Abs(got/geodesic(a[0], a[1], b[0], b[1])-1))
				}
			}
		}
		t.Logf("%v km across: at worst %.4f%% off", km, 100*worst)
		if !(worst < 0.005) {
			t.Fail()
		}
	}
	far := read(t, "time,id,lat,lon\n0,a,50,10\n0,b,50.001,10\n0,c,-50,-170.001")
	if apart := position(far.Nodes[0], 0).Distance(position(far.Nodes[2], 0)); apart < 1e6 || len(far.Warnings) != 1 {
		t.Errorf("the far side of the Earth is %v m away, with warnings %q", apart, far.Warnings)
	}
}

func TestATrackedNodeIsPresentOnlyWhileItIsTracked(t *testing.T) {
	script := read(t, "time,id,lat,lon\n0,rsu,50,10\n10,cab,50,10\n20,cab,50,10.01\n25,cab,0,0\n26,cab,,\n30,cab,50,10.02\n9000,cab,50,11\n9010,cab,50,11")
	rsu, cab := script.Nodes[0], script.Nodes[1]
	for seconds, want := range map[float64]bool{9: false, 10: true, 25: true, 31: false, 8999: false, 9005: true, 9011: false} {
		if cab.Present(at(seconds)) != want || !rsu.Present(at(seconds)) {
			t.Errorf("at %v s the cab's presence is %v, and the roadside unit's %v", seconds, !want, rsu.Present(at(seconds)))
		}
	}
	for _, want := range []string{"1 row left out, for latitude and longitude 0", "1 row left out, for having no position", "1 gap of", "only one position"} {
		if !strings.Contains(strings.Join(script.Warnings, ""), want) {
			t.Errorf("the warnings %q lack %q", script.Warnings, want)
		}
	}
}

func TestDatedRowsAreDegreesIfMostLookSo(t *testing.T) {
	for places, want := range map[string]float64{ // the width in metres; at 60° north a degree has 55,800
		"0.0,0.0 110.5,60 110.6,60": 5580, "10.25,60.123 30.25,60.123 50.25,60.123": 40,
	} {
		text := ""
		for i, place := range strings.Fields(places) {
			text += fmt.Sprintf("1,2008-02-02 15:%d0:00,%s\n", i, place)
		}
		if got := read(t, text).Extent().Width; math.Abs(got-want) > 1 {
			t.Errorf("%s span %v m, want %v", places, got, want)
		}
	}
}

func TestHourlyFixesAreNoGaps(t *testing.T) {
	script := read(t, "time,id,lat,lon\n0,ship,50,10\n3600,ship,50,10.1\n7200,ship,50,10.2")
	if !script.Nodes[0].Present(at(1800)) || script.Warnings != nil {
		t.Errorf("it is absent between its fixes, or has the warnings %q", script.Warnings)
	}
}

var contactTraces = map[string]string{
	"t i j":           "140 15 31\n160 15 22\n500 15 16\n520 15 16",
	"t i j, at once":  "1600000000 1 2\n1600000000 3 4",
	"t i j and class": "31220\t1558\t1567\t3B\t3B\n31220\t1560\t1570\t3B\tTeachers",
	"i j t":           "1,2,20\n1,2,40\n2,3,40",
	"t i j length":    "0 1 2 20\n20 2 3 40\n40 1 3 20\n90 1 2 20",
	"i j start end":   "1 2 100 160\n1 3 120 200\n2 3 150 180\n1 2 220 240",
	"Haggle":          "1\t8\t121\t121\t1\t0\n1\t3\t236\t347\t1\t0\n1\t8\t347\t468\t2\t226",
	"The ONE":         "0 CONN 0 1 up\n60.5 CONN 0 1 down",
	"with a header":   "time,node1,node2\n0,a,b",
}

func TestAFileOfAnotherKindIsRefusedByItsName(t *testing.T) {
	others := map[string]string{
		`<kml xmlns="x"><Document/></kml>`: "KML", "$GPGGA,123519,4807.038,N": "NMEA", `{"type": "FeatureCollection"}`: "GeoJSON",
		"set udp_(0) [new Agent/UDP]\n$ns_ attach-agent $node_(1) $udp_(0)":                          "traffic.file",
		`192.0.2.1 - - [06/May/2024:09:00:00 +0000] "GET /a HTTP/1.1" 200 900`:                       "workload.file",
		`<gpx><rte><rtept lat="1" lon="1"/></rte></gpx>`:                                             "only waypoints, routes",
		"#DIV/0!;2014-02-01 00:00:00+01;POINT(41.8 12.4)\n7;2014-02-01 00:00:00+01;POINT(41.8 12.4)": "f:1: id: expected",
		"time,id,lat,lon\n0,a,116,40":                                                                "out of range (the first on line 2)",
		"time,id,x (miles),y\n0,a,1,1":                                                               `unit "miles" is unknown`,
	}
	for _, text := range contactTraces {
		others[text] = "contact trace"
	}
	for text, want := range others {
		if _, err := movefile.Read(textfile.Of("f", []byte(text)), movefile.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestADoubtfulReadingGetsAWarning(t *testing.T) {
	for text, want := range map[string]string{
		"0 1 0 7 5 9\n0 2 150 7 5 9\n1 1 5 8 5 9\n1 2 155 8 5 9":                 "could also be BonnMotion's waypoints",
		"0 500.5 2\n5 505.5 2\n10 510.5 2":                                       "if this is a table",
		"1,2008-02-02 15:36:08,8.511,47.321\n1,2008-02-02 15:46:08,8.512,47.321": "lat: 3, lon: 4}",
		"time,bike,x,y\n0,a,0,0\n1,b,500,0":                                      `if one of "bike" has`,
	} {
		if got := read(t, text).Warnings; len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestAnotherStartShiftsEverything(t *testing.T) {
	here, there := vehicle("car", 0, 0, 0), vehicle("car", 900, 0, 900)
	text := strings.ReplaceAll(fcd(here, there, "", here, there, there), `time="`, `time="1`) // from 10 s to 15 s
	whole := read(t, text).Nodes[0]
	for _, start := range []float64{7, 10, 10.5, 12, 13, 15} {
		script := read(t, text)
		script.StartAt(at(start))
		for now := 0.0; now < 10; now += 0.25 {
			then := now + start - 10
			present, place := then >= 0 && whole.Present(at(then)), position(whole, max(then, 0))
			if car := script.Nodes[0]; car.Present(at(now)) != present || position(car, now).Distance(place) > 1e-6 || script.End != at(15-start) {
				t.Fatalf("%v s after %v s: at %v, present %v; want %v, %v", now, start, position(car, now), car.Present(at(now)), place, present)
			}
		}
	}
}
