package movefile_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/movefile"
)

type folder map[string]string

func (f folder) read(t *testing.T, pattern string) (*mobility.Script, error) {
	t.Helper()
	root := t.TempDir()
	for name, text := range f {
		path := filepath.Join(root, name)
		if os.MkdirAll(filepath.Dir(path), 0o777) != nil || os.WriteFile(path, []byte(text), 0o666) != nil {
			t.Fatal("cannot write ", path)
		}
	}
	return movefile.Read(textfile.At(filepath.Join(root, pattern)), movefile.Options{})
}

func trip(rows ...string) string {
	return geolifePreface + strings.ReplaceAll(strings.Join(rows, "\n"), " ", ",0,49,39857.98,2009-02-13,")
}

func gpx(latitude, longitude float64) string {
	const point = `<trkpt lat="%v" lon="%v"><time>2009-02-13T%sZ</time></trkpt>`
	return fmt.Sprintf("<gpx><trk><name>Ride</name>"+point+point+"</trk></gpx>", 60, 110.001, "23:31:30", latitude, longitude, "23:33:10")
}

// Each folder holds the movement of oneDrive.
func TestTheNodesOfAFolderKeepTheirNames(t *testing.T) {
	geolife := folder{
		"Data/007/Trajectory/1.plt": trip("60,110.001 23:31:30"), "Data/007/Trajectory/2.plt": trip("60,110.011 23:33:10"),
		"Data/010/Trajectory/1.plt": trip("60,110.001 23:31:30", "60.01,110.001 23:33:10"), "Data/010/labels.txt": "Start Time",
	}
	for name, test := range map[string]struct {
		files                   folder
		pattern, nodes, warning string
	}{
		"Geolife":       {geolife, "", "007 010", "1 file left out, for being notes on the data (the first is Data/010/labels.txt)"},
		"Geolife, some": {geolife, "Data/0*/Trajectory", "007 010", ""},
		"GPX":           {folder{"ann.gpx": gpx(60, 110.011), "bob.gpx": gpx(60.01, 110.001), "map.osm": "<osm/>"}, "*.gpx", "ann bob", ""},
		"cabspotting": {folder{
			"new_abbo.txt": "60 110.011 0 1234567990\n60 110.001 1 1234567890", ".DS_Store": "\x00", "_cabs.txt": `<cab id="abbo"/>`,
			"new_icag.txt": "60.01 110.001 0 1234567990\n60 110.001 0 1234567890",
		}, "", "abbo icag", "the first is _cabs.txt"},
		"T-Drive": {folder{
			"9.txt": "9,2009-02-13 23:31:30,110.001,60\n9,2009-02-13 23:33:10,110.011,60", "11.txt": "",
			"10.txt": "10,2009-02-13 23:31:30,110.001,60\n10,2009-02-13 23:33:10,110.001,60.01",
		}, "", "9 10", "1 file left out, for being empty"},
		"tables": {folder{
			"a/log.csv": "time,lat,lon\n1234567890,60,110.001\n1234567990,60,110.011",
			"b/log.csv": "lon,lat,time\n110.001,60,1234567890\n,,1234567891\n110.001,60.01,1234567990",
		}, "", "a/log b/log", "no position (the first on line 3 of b/log.csv)"},
	} {
		script, err := test.files.read(t, test.pattern)
		if err != nil || len(script.Nodes) != 2 {
			t.Errorf("%s: got %+v, %v", name, script, err)
			continue
		}
		a, b := script.Nodes[0], script.Nodes[1]
		if a.Name+" "+b.Name != test.nodes || len(script.Warnings) != min(len(test.warning), 1) || !strings.Contains(strings.Join(script.Warnings, ""), test.warning) {
			t.Errorf("%s: got the nodes %s and %s, and the warnings %q", name, a.Name, b.Name, script.Warnings)
		}
		if east, north := position(a, 50).X, position(b, 50).Y; math.Abs(east-279) > 0.1 || math.Abs(north-557.06) > 0.1 {
			t.Errorf("%s: they have gone %v m and %v m", name, east, north)
		}
	}
}

func TestAFolderThatIsNotOneSetOfTracksIsRefused(t *testing.T) {
	const metres = "time,x,y\n0,1,1"
	for want, files := range map[string]folder{
		"the folder is empty":                    {".git/a": metres},
		"a.scen: expected a table of positions":  {"a.scen": oneMovement["ns-2"]},
		"a.xml: expected a table of positions":   {"a.xml": oneMovement["SUMO"]},
		"b.gpx: expected a table like the files": {"a.csv": metres, "b.gpx": gpx(1, 1)},
		"b.csv:1: expected the same kind":        {"a.csv": metres, "b.csv": "time,lat,lon\n0,1,1"},
		"a.csv and a.txt may be the same track":  {"a.csv": metres, "a.txt": metres},
		"in two places at once":                  {"a.csv": metres, "b.csv": metres + "\n0,9,9"},
	} {
		if _, err := files.read(t, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestWarnsIfTwoFilesTrackOneIDAtOnce(t *testing.T) {
	for start, warnings := range map[int]int{5: 1, 11: 0} {
		files := folder{"a.csv": "t,id,x,y\n0,1,0,0\n10,1,50,0", "b.csv": fmt.Sprintf("t,id,x,y\n20,1,90,0\n%d,1,51,0", start)}
		if script, err := files.read(t, ""); err != nil || len(script.Nodes) != 1 || len(script.Warnings) != warnings {
			t.Errorf("from %d s: got %+v, %v", start, script, err)
		}
	}
}
