package workload_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/workload"
)

const flowsHeader = "from,to,start,stop,interval,bytes\n"

func readFlows(content string) ([]workload.Flow, error) {
	traffic, err := workload.ReadFlows(textfile.Of("flows.csv", []byte(content)), mobility.NewPopulation(3, nil))
	if err != nil {
		return nil, err
	}
	return traffic.Flows, nil
}

const cbr = `# 2 connecting to 0
set udp_(0) [new Agent/UDP]
$ns_ attach-agent $node_(2) $udp_(0)
set null_(0) [new Agent/Null]
$ns_ attach-agent $node_(0) $null_(0)
set cbr_(0) [new Application/Traffic/CBR]
$cbr_(0) set packetSize_ 512
$cbr_(0) set interval_ 0.25
$cbr_(0) attach-agent $udp_(0)
$ns_ connect $udp_(0) $null_(0)
$ns_ at 1.5 "$cbr_(0) start"
$ns_ at 60 "$cbr_(0) stop"
`

func TestFlowsReadTheSameHoweverTheyWereSaved(t *testing.T) {
	want := []workload.Flow{{From: 2, To: 0, Start: 1500 * time.Millisecond, Stop: time.Minute, Interval: 250 * time.Millisecond, Bytes: 512}}
	for name, content := range map[string]string{
		"plain":   flowsHeader + "2,0,1.5,60,0.25,512",
		"units":   flowsHeader + "2, 0, 1.5s, 1m0s, 250ms, 512.0\n",
		"cbrgen":  cbr,
		"by rate": strings.Replace(cbr, "interval_ 0.25", "rate_ 16.384Kb", 1),
		"old cbrgen": `set c [$ns_ create-connection CBR $node_(2) CBR $node_(0) 0]
			$c set packetSize_ 512; $c set rate_ 2.048kB; $ns_ at 1.5 "$c start"; $ns_ at 60 {$c stop}`,
		"comments":    "# flows\n\n" + flowsHeader + "# video\n2,0,1.5,60,0.25,512\n,,,,,\n",
		"spreadsheet": "\ufeffsep=;\r\nFrom;To;Start;Stop;Interval;Bytes;\r\n\"2\";0;1.5;60;0.25;512;\r\n",
		"German":      "Flows of May\n\nFrom;To;Start (s);Stop;Interval [ms];Bytes\n2;0;1,5;60;250;512\n",
		"reordered":   "\tbytes\tto\tfrom\tinterval\tstart\tstop\tnote\n7\t512\t0\t2\t0.25\t1.5\t60\t\n",
	} {
		if got, err := readFlows(content); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: %v, %v; want %v", name, got, err, want)
		}
	}
}

func TestErrorsNameTheLineAndTheCause(t *testing.T) {
	for content, want := range map[string]string{
		"":             "flows.csv: expected the header from,to,start,stop,interval,bytes",
		"0,1,0,9,1,64": "flows.csv:1: expected the header",
		"set tcp_(0) [$ns_ create-connection TCP $node_(1) TCPSink $node_(2) 0]": "flows.csv:1: this is TCP traffic",
		cbr + "for {set i 0} {$i < 5} {incr i} {":                                "flows.csv:13: expected a line as ns-2's cbrgen.tcl",
		strings.Replace(cbr, "$node_(0)", "$node_(3)", 1):                        "flows.csv:6: to: expected a node's id from 0 to 2",
		strings.Replace(cbr, "$ns_ connect", "#", 1):                             "flows.csv:6: $cbr_(0): expected it to be attached",
		"to," + flowsHeader:                "flows.csv:1: the header has the column to twice",
		flowsHeader + "0,1,0,9,1":          "flows.csv:2: expected 6 fields",
		flowsHeader + "0,1,0,9,0,5,64":     "flows.csv:2: expected 6 fields",
		flowsHeader + `0,1,0,9,"1,64`:      "flows.csv:2: the quotes do not pair up",
		flowsHeader + "\n0,3,0,9,1,64":     "flows.csv:3: to: expected a node's id from 0 to 2",
		flowsHeader + "1,1,0,9,1,64":       "flows.csv:2: from and to are both node 1",
		flowsHeader + "0,1,-1,9,1,64":      "flows.csv:2: start:",
		flowsHeader + "0,1,9,9,1,64":       "flows.csv:2: stop (9s) must be after start (9s)",
		flowsHeader + "0,1,0,9,0,64":       "flows.csv:2: interval must be above 0",
		flowsHeader + `0,1,0,9,"1,500",64`: "write a decimal point",
		flowsHeader + "0,1,0,9,1,1.000":    `flows.csv:2: bytes: "1.000" is ambiguous`,
		flowsHeader + "0,1,0,9,1,NaN":      "flows.csv:2: bytes: expected a whole number",
		flowsHeader + "0,1,0,9,1,10000000": "flows.csv:2: bytes: expected a whole number from 1 to 65507",
	} {
		if _, err := readFlows(content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want %q", content, err, want)
		}
	}
}

func FuzzReadFlows(f *testing.F) {
	f.Add(flowsHeader + "2,0,1.5,60,0.25,512")
	f.Add(cbr)
	f.Add("Title\nfrom;to;start (ms);stop;interval;bytes\n\"2\";0;1,5;60 s;1;1KB;\n")
	f.Fuzz(func(t *testing.T, content string) {
		flows, err := readFlows(content)
		if err != nil && !strings.HasPrefix(err.Error(), "flows.csv:") {
			t.Errorf("%v does not name the file", err)
		}
		for _, flow := range flows {
			if flow.From == flow.To || min(flow.From, flow.To) < 0 || max(flow.From, flow.To) > 2 || flow.Start < 0 || flow.Interval <= 0 || flow.Bytes < 1 {
				t.Errorf("accepted %+v", flow)
			}
		}
	})
}

// BenchmarkReadCbrgen reports how much longer ten times the input takes.
func BenchmarkReadCbrgen(b *testing.B) {
	flow := strings.NewReplacer("p_(0)", "p_(%[1]d)", "l_(0)", "l_(%[1]d)", "r_(0)", "r_(%[1]d)").Replace(cbr)
	benchmarkGrowth(b, 5000, "", func(text []byte, row int) []byte { return fmt.Appendf(text, flow, row) }, func(text []byte) error {
		_, err := readFlows(string(text))
		return err
	})
}
