package movefile_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/movefile"
)

func read(t *testing.T, text string) *mobility.Script {
	t.Helper()
	script, err := movefile.Read(textfile.Of("test.scen", []byte(text)), movefile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return script
}

func position(node mobility.ScriptedNode, seconds float64) mobility.Point {
	return node.Position(at(seconds))
}

func TestNS2Forms(t *testing.T) {
	const start = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n"
	const east = `$ns_ at 0 "$node_(0) setdest 1000 0 10"` + "\n"
	for name, test := range map[string]struct {
		text string
		x, y float64 // at 10 s
	}{
		"straight line":           {start + `$ns_ at 5 "$node_(0) setdest 300 400 10"`, 30, 40},
		"stops on arrival":        {start + `$ns_ at 0 "$node_(0) setdest -30 -40 10"`, -30, -40},
		"later command":           {start + east + `$ns_ at 4 "$node_(0) setdest 40 500 5"`, 40, 30},
		"speed 0":                 {start + east + `$ns_ at 4 "$node_(0) setdest 9 9 0"`, 40, 0},
		"already there":           {start + `$ns_ at 4 "$node_(0) setdest 0 0 5"`, 0, 0},
		"start given last":        {east + start + "$node_(0) set X_ 500", 600, 0},
		"timed set jumps":         {start + east + `$ns_ at 4 "$node_(0) set Y_ 7"`, 40, 7},
		"two in one command":      {start + east + `$ns_ at 4 "$node_(0) set X_ 5; $node_(0) set Y_ 7"`, 5, 7},
		"two in braces, later":    {start + `$ns_ at 11 {$node_(0) set X_ 5; $node_(0) set Y_ 7}; $node_(0) set X_ 3`, 3, 0},
		"timed height":            {start + east + `$ns_ at 4 "$node_(0) set Z_ 7"`, 100, 0},
		"out of order":            {start + `$ns_ at 4 "$node_(0) setdest 40 500 5"` + "\n" + east, 40, 30},
		"ties in file order":      {start + east + `$ns_ at 0 "$node_(0) setdest 0 1000 10"`, 0, 100},
		"teleport":                {start + `$ns_ at 10 "$node_(0) setdest 5000 1 1000000001"`, 5000, 1},
		"comments, god, exponent": {"set god_ [God instance]\r\n# note\r\n" + start + "$god_ set-dist 0 1 2\n" + `  $ns_  at 5e0 "$node_(0) setdest +1e3 0 1" ;# x`, 5, 0},
	} {
		script := read(t, test.text)
		if got := position(script.Nodes[0], 10); got.Distance(mobility.Point{X: test.x, Y: test.y}) > 1e-6 || len(script.Warnings) > 0 {
			t.Errorf("%s: at %v with warnings %q, want (%v, %v)", name, got, script.Warnings, test.x, test.y)
		}
	}
}

func TestNS2KeepsIDsAndSwitches(t *testing.T) {
	script := read(t, `$node_(12) set X_ 1; $node_(12) set Y_ 2; $node_(7) set X_ -9; $node_(7) set Y_ 5
		$ns_ at 9 "$node_(7) switch ON"
		$ns_ at 2 "$node_(7) switch OFF"`)
	if len(script.Nodes) != 2 || script.Nodes[0].Name != "7" || script.Nodes[1].Name != "12" {
		t.Fatalf("got %+v, want nodes 7 and 12", script.Nodes)
	}
	if got, want := script.Nodes[0].Switches, []mobility.Switch{{At: at(2)}, {At: at(9), On: true}}; !slices.Equal(got, want) {
		t.Errorf("switches %v, want %v", got, want)
	}
	if got := script.Extent(); got != (mobility.Area{Width: 10, Height: 3}) {
		t.Errorf("extent %v, want 10 by 3", got)
	}
}

func TestNS2KeepsIDsThatAreNames(t *testing.T) {
	script := read(t, "$node_(veh.B) set X_ 1\n$NODE_(3) SET x_ 2\n$node_(veh.B) set Y_ 4")
	if len(script.Nodes) != 2 || script.Nodes[0].Name != "veh.B" || position(script.Nodes[0], 0) != (mobility.Point{X: 1, Y: 4}) {
		t.Errorf("got %+v, want veh.B at (1, 4), and then 3", script.Nodes)
	}
}

func TestNS2WarnsOfFlawsThatItReadsPast(t *testing.T) {
	script := read(t, "$node_(0) set X_ 0\n"+`$ns_ at 0 "$node_(0) setdest 9 0 1`+"\n"+`$ns_ at 1 "$node_(0) setdest 9 0 2" "`)
	got := strings.Join(script.Warnings, "\n")
	for _, want := range []string{"test.scen:2: the quotes", "test.scen:3: the quotes", "node 0 lacks X_ or Y_"} {
		if !strings.Contains(got, want) {
			t.Errorf("no warning %q in %q", want, got)
		}
	}
	if x := position(script.Nodes[0], 2).X; x < 2.999 || x > 3.001 {
		t.Errorf("at x = %v, want 3", x)
	}
}

func TestNS2NamesTheLineThatItCannotRead(t *testing.T) {
	for _, line := range []string{
		"for {set i 0} {$i < 5} {incr i} {",
		"$node_(0) set X_ [expr 5*3]",
		"$node_($i) set X_ 5",
		"$node_(0) set X_ NaN",
		"$node_(0) color red",
		`$ns_ at -1 "$node_(0) setdest 1 2 3"`,
		`$ns_ at 1 "$node_(0) setdest 1 2 -3"`,
		`$ns_ at 1 "$node_(0) setdest 1 2"`,
	} {
		_, err := movefile.Read(textfile.Of("test.scen", []byte("$node_(0) set X_ 0\n"+line)), movefile.Options{})
		if err == nil || !strings.HasPrefix(err.Error(), "test.scen:2: expected") {
			t.Errorf("%s: got %v", line, err)
		}
	}
}

func TestNS2NodesThatStandWithinAMetreAreNotTakenForDegrees(t *testing.T) {
	script := read(t, "$node_(0) set X_ 30; $node_(0) set Y_ 30; $node_(1) set X_ 30.139; $node_(1) set Y_ 30.428")

	if apart := position(script.Nodes[0], 0).Distance(position(script.Nodes[1], 0)); apart > 1 || len(script.Warnings) > 0 {
		t.Errorf("%v m apart, with warnings %q", apart, script.Warnings)
	}
}
