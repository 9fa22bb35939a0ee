package movefile_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/movefile"
)

// fleet writes 30 positions of each of four nodes, in rows of this form.
func fleet(form string) string {
	var text strings.Builder
	for id := 1.0; id <= 4; id++ {
		for step := range 30 {
			s := float64(step)
			text.WriteString(strings.NewReplacer(
				"ID", fmt.Sprint(id), "STEP", fmt.Sprint(step), "LATE", fmt.Sprint(100*id+s), "UNIX", fmt.Sprint(1213084687+60*step),
				"DATE", fmt.Sprintf("2013-10-22 09:%02d:16", step),
				"LON", fmt.Sprintf("%.6f", 113.8901+id/100+s/3000), "LAT", fmt.Sprintf("%.6f", 22.5801+id/100+s/7000),
				"X", fmt.Sprintf("%.2f", 100*id+40*math.Sin(id+min(s, 25)/5)), "Y", fmt.Sprintf("%.2f", 77.3*id+2.1*s),
			).Replace(form) + "\n")
		}
	}
	return text.String()
}

func TestFieldsInAnotherOrderAreNotMisread(t *testing.T) {
	for form, want := range map[string]string{
		"ID,DATE,395,LON,LAT": "time: 2, id: 1, lat: 5, lon: 4", "STEP ID 1 LON LAT": "time: 1, id: 2, lat: 5, lon: 4",
		"ID,LAT,LON,1,DATE": "time: 5, id: 1, lat: 2, lon: 3", "ID LAT LON UNIX": "time: 4, id: 1, lat: 2, lon: 3",
		"STEP X Y ID": "time: 1, id: 4, x: 2, y: 3", "ID X Y STEP": "time: 4, id: 1, x: 2, y: 3", "X Y ID STEP": "time: 4, id: 3, x: 1, y: 2",
	} {
		script := read(t, fleet(form))
		if len(script.Nodes) != 4 || !strings.Contains(strings.Join(script.Warnings, ""), want+"}' confirms") {
			t.Errorf("%s: got %d nodes and %q, want 4 and %s", form, len(script.Nodes), script.Warnings, want)
		}
	}
}

func TestAFleetIsReadWithAWarningOnlyIfInDoubt(t *testing.T) {
	const falseFix = "4,2013-10-22 09:30:00,255.3,96.06"
	for text, want := range map[string]string{
		fleet("STEP ID X Y 9.1"): "", fleet("ID,DATE,LON,LAT,0,1"): "", fleet("STEP ID X 0 9.1"): "", fleet("ID,DATE,X,Y"): "",
		fleet("ID,DATE,3,X,Y"): "mobility.columns", fleet("STEP ID X 0 Y"): "mobility.columns", fleet("STEP ID 1 X Y"): "mobility.columns",
		fleet("1LATE5 ID X Y 9.1"):                            "4 of the 4 nodes are listed for under half",
		fleet("ID,DATE,LON,LAT") + falseFix:                   "1 row left out, for a latitude or longitude that is out of range",
		"id,time,x,y\n" + fleet("ID,DATE,LON,LAT") + falseFix: "under 3 mm/s",
	} {
		script := read(t, text)
		if len(script.Nodes) != 4 || (script.Warnings == nil) != (want == "") || !strings.Contains(strings.Join(script.Warnings, ""), want) {
			t.Errorf("%.50q: got %d nodes and %q, want 4 and %q", text, len(script.Nodes), script.Warnings, want)
		}
	}
}

func TestAnIDMayNotFillTheMemory(t *testing.T) {
	_, err := movefile.Read(textfile.Of("f", []byte("time,id,x,y\n0,"+strings.Repeat("a", 1001)+",0,0")), movefile.Options{})
	if err == nil || !strings.Contains(err.Error(), "limit of 1000 bytes") {
		t.Errorf("got %v", err)
	}
}
