package movefile_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/internal/input/reading/readingtest"
	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/movefile"
)

// grid writes a row for each step and node. In its form, LAT,LON and X,Y stand for a walk.
func grid(header string, steps, nodes int, form func(step, node int) string) string {
	lines := []string{header}
	for step := range steps {
		for node := range nodes {
			lines = append(lines, strings.NewReplacer(
				"LAT", fmt.Sprintf("%.5f", 47.3+0.0005*float64(node)+0.0001*float64(step)), "LON", fmt.Sprintf("%.5f", 8.5+0.0002*float64(step)),
				"X", fmt.Sprint(100*node+5*step), "Y", fmt.Sprint(3*step), "ID", fmt.Sprint(node),
			).Replace(form(step, node)))
		}
	}
	return strings.Join(lines, "\n")
}

// every10s is a grid of three nodes over 30 s, whose form has SS for the seconds.
func every10s(header, form string) string {
	return grid(header, 4, 3, func(step, _ int) string { return strings.ReplaceAll(form, "SS", fmt.Sprint(step, "0")) })
}

func gist(script *mobility.Script) string {
	if script == nil {
		return "refused"
	}
	return fmt.Sprintf("%d over %v", len(script.Nodes), script.End)
}

func TestTheRowsDecideHowATableIsRead(t *testing.T) {
	f := fmt.Sprintf
	kinds := []string{"car", "bus"}
	const walk, twoDays = "id,time,lat,lon", "\n0,03/05/2024 09:00:00,47.3,8.5"
	for name, test := range map[string]struct{ text, want, message string }{
		"a kind of vehicle":       {grid("time,id,vehicle,x,y", 5, 6, func(s, n int) string { return f("%d,ID,%s,X,Y", s, kinds[n%2]) }), "6 over 4s", "not read with id=vehicle"},
		"one owner":               {grid("user,id,time,lat,lon", 5, 3, func(s, n int) string { return f("fleet,ID,%d,LAT,LON", 10*s+n) }), "3 over 42s", "jump to and fro"},
		"trips of a taxi":         {grid("taxi_id,trip_id,t,x,y", 8, 2, func(s, n int) string { return f("ID,%d%d,%d,X,Y", n, s/4, s) }), "2 over 7s", "id: trip_id"},
		"a number of rows":        {grid("id,name,t,x,y", 4, 3, func(s, n int) string { return f("%d,nID,%d,X,Y", 3*s+n, s) }), "3 over 3s", "most ids come only once"},
		"a database's rows":       {grid("id,imei,t,x,y", 4, 3, func(s, n int) string { return f("%d,3520ID,%d,X,Y", 3*s+n, s) }), "3 over 3s", "id: imei"},
		"one node's rows":         {"id,time,x,y\n1,0,0,0\n2,1,5,0\n3,2,9,0", "3 over 2s", "id: none"},
		"a map's rows":            {grid("OBJECTID,TrackID,t,x,y", 4, 3, func(s, n int) string { return f("%d,ID,%d,X,Y", 3*s+n, s) }), "3 over 3s", "id: TrackID"},
		"headings of aircraft":    {grid("t,hex,track,x,y", 8, 3, func(s, _ int) string { return f("%d,aID,9ID.%d,X,Y", s, s%7) }), "3 over 7s", "id: hex"},
		"headings of one":         {grid("t,track,x,y", 40, 1, func(s, _ int) string { return f("%d,%d,X,Y", s, s%25) }), "1 over 39s", "cut up one smooth track"},
		"headings that recur":     {grid("t,track,x,y", 90, 1, func(s, _ int) string { return f("%d,%d,X,Y", s, s%25) }), "refused", "id: none"},
		"tracks in turn":          {grid("t,track,x,y", 90, 1, func(s, _ int) string { return f("%d,%d,X,Y", s, s/6) }), "15 over 89s", "under half of the time"},
		"minutes":                 {grid("id,t,x,y", 10, 3, func(s, _ int) string { return f("ID,%d,%d,Y", s, 80*s) }), "3 over 9s", "time_unit=1min gives 3 nodes, from 0s to 540s"},
		"a jet's milliseconds":    {grid("id,t,x,y", 10, 3, func(s, _ int) string { return f("ID,%d000,%d,Y", s, 330*s) }), "3 over 9000s", "time_unit=1ms"},
		"microseconds like dates": {grid("t,lat,lon", 20, 1, func(s, _ int) string { return f("%d,47.3%05d,8.5", 712571708+50000*s, 5*s) }), "1 over 950000s", "time_unit=1us"},
		"a time of 0":             {every10s(walk, "ID,17158500SS,LAT,LON") + "\n0,0,47.3,8.5", "3 over 1715850030s", "may stand for no time"},
		"no time":                 {every10s(walk, "ID,SS,LAT,LON") + "\n0,,47.3,8.5", "3 over 30s", "1 row left out, for having no time"},
		"a database's null":       {every10s(walk, "ID,SS,LAT,LON") + "\n0,40,\\N,\\N", "3 over 30s", "1 row left out, for having no position"},
		"an origin as the unit":   {every10s("id,Time (epoch),lat,lon", "ID,17158500SS,LAT,LON"), "3 over 30s", ""},
		"summer time ends":        {walk + "\n0,2024-10-27 02:59:50 CEST,47.3,8.5\n0,2024-10-27 02:00:10 CET,47.3001,8.5", "1 over 20s", ""},
		"a name of two zones":     {every10s(walk, "ID,2024-05-16 09:00:SS IST,LAT,LON"), "refused", "f:2: time: expected"},
		"dates of programs":       {walk + "\n0,Thu May 16 2024 11:00:00 GMT+0200 (CEST),47.3,8.5\n0,\"May 16, 2024 @ 09:00:20.000\",47.3001,8.5", "1 over 20s", ""},
		"ids of no name":          {every10s("bike,t,lat,lon", "ID,SS,LAT,LON"), "3 over 30s", "id: bike"},
		"two sound ids": {
			grid("car_id,driver_id,t,x,y", 8, 2, func(s, n int) string { return f("ID,%d,%d,X,Y", (n+s/4)%2, 100*s) }), "refused", "id: driver_id",
		},
		"day and slot": {grid("uid,d,t,x,y", 12, 3, func(s, _ int) string { return f("ID,%d,%d,X,Y", s/4, s%4) }), "refused", "24 of the 36 rows"},
		"an hour of no name": {
			every10s("id,Date,Heure,lat,lon", "ID,2024-05-16,09:00:SS,LAT,LON"), "3 over 30s", "time: Heure",
		},
		"only minutes":      {grid(walk, 12, 3, func(s, _ int) string { return f("ID,2024-05-16 09:0%d,LAT,LON", s/6) }), "3 over 60s", "30 of the 36 rows"},
		"a repeated row":    {every10s(walk, "ID,SS,LAT,LON") + "\n0,0,47.30000,8.50000", "3 over 30s", "1 row left out, for repeating"},
		"BonnMotion, still": {grid("", 1, 8, func(_, n int) string { return f("ID 0.0 %d.25 %d.5", n*173%400, n*291%400) }), "8 over 0s", ""},
		"BonnMotion, by id": {grid("", 3, 12, func(node, s int) string { return f("%d %d.0 %d.9 %d.2", node, s, 250-20*node+s, node*291%400) }), "3 over 11s", ""},
		"hhmmss":            {grid(walk, 10, 3, func(s, _ int) string { return f("ID,110%d%d0,LAT,LON", s/3, s%3*2) }), "3 over 180s", "time_format=packed"},
		"steps of 100 s":    {grid("id,t,x,y", 10, 3, func(s, _ int) string { return f("ID,%d00,X0,Y0", s) }), "3 over 900s", ""},
		"microseconds":      {grid("timestamp,lat,lon", 20, 1, func(s, _ int) string { return f("%d,LAT,LON", 112571708+200000*s) }), "refused", "1us gives 1 node, from 112.571708s to 116.371708s"},
		"milliseconds":      {every10s("id,t,x,y", "ID,SS000,X,Y"), "3 over 30000s", "time_unit=1ms"},
		"ms since 1970":     {every10s(walk, "ID,17158500SS000,LAT,LON"), "3 over 30s", "time_unit=1ms confirms"},
		"days":              {walk + "\na,45428.375,47.31,8.51\na,45428.3751,47.311,8.51", "refused", "time_unit=24h"},
		"not visible":       {every10s(walk+",visible", "ID,SS,LAT,LON,true") + "\n0,40,47.3,10.5,false", "3 over 30s", "1 row left out, for being marked"},
		"no position":       {every10s(walk, "ID,SS,LAT,LON") + "\n0,40,91.0,181.0", "3 over 30s", "1 row left out, for latitude 91"},
		"a false fix":       {every10s(walk, "ID,SS,LAT,LON") + "\n0,15,47.3,10.5", "3 over 30s", "2 leaps"},
		"units in names":    {every10s("Time,MMSI,Latitude_degrees,Longitude_degrees", "SS,ID,LAT,LON"), "3 over 30s", ""},
		"no known position": {every10s("time,id,Breite,Laenge", "SS,ID,LAT1,LON1"), "refused", "expected columns for the position"},
		"day first":         {every10s(walk, "ID,16/05/2024 09:00:SS,LAT,LON"), "3 over 30s", ""},
		"AM and PM":         {walk + "\n0,2024/05/16 11:59:50 AM,47.3,8.5\n0,2024/05/16 12:00:10 PM,47.3001,8.5", "1 over 20s", ""},
		"the year 1900":     {every10s(walk, "ID,1900-01-01 07:30:SS,LAT,LON"), "3 over 30s", ""},
		"a unit in full":    {every10s("id,time(millisecond),lat,lon", "ID,SS00,LAT,LON"), "3 over 3s", ""},
		"dates both ways":   {walk + twoDays + "\n0,04/05/2024 09:00:00,47.4,8.5", "refused", "time_format=month-first"},
		"one telling date":  {walk + strings.Repeat(twoDays, 9000) + "\n0,03/13/2024 09:00:00,47.4,8.5", "1 over 691200s", "repeating"},
		"a late second id":  {"user,id,t,x,y" + grid("", 9000, 1, func(s, _ int) string { return f("u,0,%d,X,Y", s) }) + grid("", 9000, 1, func(s, _ int) string { return f("u,1,%d.5,X,%d", s, 3*s+20) }), "2 over 8999.5s", "id=user"},
		"a long file of kinds": {
			grid("nr,vehicle,t,x,y", 2000, 4, func(s, n int) string { return f("ID,car,%d,X,Y", 40*s+10*n) }), "refused", "id: nr",
		},
		"a long first node": {grid("", 3, 6000, func(node, s int) string { return f("%d %d %d.5 %d", node, s, s, node*291%400) }), "3 over 5999s", "time: 2, id: 1"},
		"y is the height":   {every10s("t,id,x,y,z", "SS,ID,X,0.5,Y"), "3 over 30s", "set y=z"},
		"a damaged row":     {every10s("node,id,t,x,y", "ID,ID,SS,X,Y") + "\n,1,40,0,0", "refused", "f:14: id: expected"},
	} {
		script, message := readAs(test.text, readingtest.Offer{})
		if gist(script) != test.want || !strings.Contains(message, test.message) || test.message == "" && message != "" {
			t.Errorf("%s: got %s with %q, want %s with %q", name, gist(script), message, test.want, test.message)
		}
	}
}

func TestTheUsersWordGoesBeforeTheEvidence(t *testing.T) {
	text := every10s("Wann,Art,Nr,Breite,Laenge", "SS,car,ID,LAT,LON")
	for columns, want := range map[string]string{
		"time=wann, id=3, lat=Breite, lon=5": "time=Wann (taken for seconds), id=Nr, lat=Breite, lon=Laenge", "time=1, id=Art, lat=4, lon=5": "id=Art",
		"time=1, lat=Breit": "fits mobility.columns (lat=Breit)", "x=4, lat=5": "not several of those", "speed=1": "unknown column",
	} {
		script, message := readAs(text, readingtest.Offer{Columns: columns})
		if script != nil {
			message = script.Taken
		}
		if !strings.Contains(message, want) {
			t.Errorf("%s: got %q, want %q", columns, message, want)
		}
	}
	if _, message := readAs(oneMovement["ns-2"], readingtest.Offer{Form: stamp.Form{Unit: 1}}); !strings.Contains(message, "no effect") {
		t.Errorf("a unit for ns-2's file gets %q", message)
	}
}

// At 51.477° north, 0.02° from west to east are 1,390 m.
func TestAnglesAreReadInEachForm(t *testing.T) {
	for text, want := range map[string]float64{
		"id,time,LATITUDE,N/S,LONGITUDE,E/W\n1,0,51.477,N,0.01,E\n2,0,51.477,N,0.01,W":             -1390,
		"id,time,lat,a,lon,b\n1,0,51.477,S,0.01,W\n2,0,51.477,S,0.01,E":                            1390,
		"id,time,lat,lon\n1,0,51.477N,0.01E\n2,0,51.477° N,0.01° W":                                -1390,
		"id,time,lat,lon,bound\n1,0,51.477,0.01,E\n2,0,51.477,0.03,W":                              1390,
		"id,time,latitudeE7,longitudeE7\n1,0,514770000,100000\n2,0,514770000,-100000":              -1390,
		"id,time,lat (semicircles),lon (semicircles)\n1,0,614144532,119305\n2,0,614144532,-119305": -1390,
		"id,time,position\n1,0,\"51.477,0.010\"\n2,0,\"51.477,-0.010\"":                            -1390,
		"id,time,geom\n1,0,SRID=4326;POINT(0.01 51.477)\n2,0,POINT Z (-0.01 51.477 40)":            -1390,
	} {
		if got := position(read(t, text).Nodes[1], 0).X; math.Abs(got-want) > 1 {
			t.Errorf("%q: node 2 is %v m east of node 1, want %v", text, got, want)
		}
	}
}

func trackOf(segments ...string) string {
	text := "<gpx><trk>"
	for _, segment := range segments {
		text += "<trkseg>"
		for point := range strings.FieldsSeq(segment) {
			clock, latitude, _ := strings.Cut(point, "@")
			text += fmt.Sprintf(`<trkpt lat="%s" lon="8"><time>2024-05-06T09:%sZ</time></trkpt>`, latitude, clock)
		}
		text += "</trkseg>"
	}
	return text + "</trk></gpx>"
}

func TestANodeIsAbsentBetweenSegments(t *testing.T) {
	node := read(t, trackOf("00:00@47 00:10@47.0001", "00:20@47.0002", "25:00@47.1 25:10@47.1001")).Nodes[0]
	for seconds, want := range map[float64]bool{5: true, 15: true, 21: false, 1499: false, 1505: true} {
		if node.Present(at(seconds)) != want {
			t.Errorf("at %v s its presence is %v", seconds, !want)
		}
	}
	if got := read(t, trackOf("00:00@47 00:10@47.0001 00:20@47.0002", "01:00@47.1 01:10@47.1001")).Warnings; len(got) != 1 {
		t.Errorf("the way between two segments gets %q, want only the gap", got)
	}
	if got := read(t, trackOf("00:00@47 00:00@47.001 00:00@47.002")).Warnings; !strings.Contains(strings.Join(got, ""), "2 of the 3 rows") {
		t.Errorf("points of one time get %q", got)
	}
}

func TestOneUsersTripsAreOneNode(t *testing.T) {
	trips := folder{"007/Trajectory/20090213233130.plt": trip("60,110.001 23:31:30"), "007/Trajectory/20090213233310.plt": trip("60,110.011 23:33:10")}
	for _, pattern := range []string{"", "007", "007/Trajectory", "007/Trajectory/*.plt", "007/*/*"} {
		if script, err := trips.read(t, pattern); err != nil || len(script.Nodes) != 1 || script.Nodes[0].Name != "007" {
			t.Errorf("%q: got %+v, %v", pattern, script, err)
		}
	}
}

func TestAFolderIsJudgedAsAWhole(t *testing.T) {
	day := func(date string) string {
		return strings.ReplaceAll("id,time,x,y\n1,D 09:00:00,0,0\n1,D 09:00:10,50,0", "D", date)
	}
	script, err := folder{"a.csv": day("05/12/2024"), "b.csv": day("05/13/2024")}.read(t, "")
	if err != nil || gist(script) != "1 over 86410s" {
		t.Errorf("got %s, %v", gist(script), err)
	}
}

func TestAPipeIsReadOnce(t *testing.T) {
	out, in, err := os.Pipe()
	if _, errPath := os.Stat("/dev/fd"); err != nil || errPath != nil {
		t.Skip("pipes have no path here")
	}
	go func() {
		_, _ = in.WriteString(grid("id,name,t,x,y", 5000, 2, func(s, _ int) string { return fmt.Sprintf("ID,nID,%d,X,Y", s) }))
		_ = in.Close()
	}()
	script, err := movefile.Read(textfile.At(fmt.Sprint("/dev/fd/", out.Fd())), movefile.Options{})
	if gist(script) != "2 over 4999s" || out.Close() != nil {
		t.Errorf("got %s, %v", gist(script), err)
	}
}

// The nodes are the different values in each file's column of ids.
func TestPublicTables(t *testing.T) {
	folder := filepath.Join(testkit.Shared(t, "public"), "tables")
	for name, nodes := range map[string]int{"boat-positions.csv": 21, "car_traffic.csv": 16, "opensky.csv": 53, "solent-ais.csv": 73, "geolife/000": 1} {
		if script, err := movefile.Read(textfile.At(filepath.Join(folder, name)), movefile.Options{}); err != nil || len(script.Nodes) != nodes {
			t.Errorf("%s: got %s, %v; want %d nodes", name, gist(script), err, nodes)
		}
	}
}
