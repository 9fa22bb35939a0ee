// Package kind names files that a reader cannot take, so that its refusal can say what they are.
package kind

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/hopcache/hopcache/internal/input/textfile"
)

// Contacts is what a refusal calls a list of meetings.
const Contacts = "a contact trace, which says who met whom but not where they were; hopcache needs positions"

// Log is what a refusal calls a server's log.
const Log = "a server's log, which belongs in workload.file"

// known has a sign of each kind, to be found near the start of a file. The first that fits counts.
var known = []struct {
	sign func() *regexp.Regexp
	name string
}{
	{textfile.Pattern(`(?im)^\s*[\d.]+\s+CONN\s+\S+\s+\S+\s+(up|down)\b|^a contact \+`), Contacts},
	{textfile.Pattern(`(?im)^[#\s]*(\S+[,;\s]+)?"?(node|id|user|person|device)_?[1ai](_?id)?"?[,;\s]+"?(node|id|user|person|device)_?[2bj]`), Contacts},
	{textfile.Pattern(`(?im)^[#\s]*"?(t|time|timestamp)"?[,;\s]+"?i"?[,;\s]+"?j\b`), Contacts},
	{textfile.Pattern(`<kml\b`), "KML; convert it to GPX"},
	{textfile.Pattern(`<TrainingCenterDatabase\b`), "a TCX track; convert it to GPX"},
	{textfile.Pattern(`(?m)^\$G[A-Z]{4},`), "an NMEA log; convert it to GPX"},
	{textfile.Pattern(`<osm\b`), "an OpenStreetMap map, which has no movement"},
	{textfile.Pattern(`(?m)^\s*(MULTI)?LINESTRING\s*\(`), "a map in WKT, which has no movement"},
	{
		textfile.Pattern(`<(routes|net|tripinfos|netstate|configuration|sumoConfiguration)[\s/>]`),
		"a file of SUMO's that has no positions over time; sumo --fcd-output writes those",
	},
	{textfile.Pattern(`<(fcd-export|gpx)\b|\$node_\(\d+\) +set(dest| X_)|^Geolife`), "movement, which belongs in mobility.file"},
	{textfile.Pattern(`create-connection|Application/Traffic/|attach-agent`), "ns-2 traffic, which belongs in traffic.file"},
	{textfile.Pattern(`(?m)^[srfdD] (-t \d|[\d.]+ _\d+_ )`), "the event trace of an ns-2 run, not one of its inputs"},
	{textfile.Pattern(`"?TRIP_ID"?,.*POLYLINE`), "a table of whole trips, as of Porto's taxis; write a row for each position"},
	{
		textfile.Pattern(`(?m)^[\d.]+ +\d+ \S+ (TCP|UDP|NONE)\w*/\d+ `),
		"a Squid log; give it as workload.file, with workload.columns={time: 1, node: 3, size: 5, op: 6, key: 7}",
	},
	{textfile.Pattern(`(?m)^#Fields: `), "a W3C extended log; give it as workload.file, with its time and its URL among the fields"},
	{
		textfile.Pattern(`\[\d\d/\w{3}/\d{4}:\d\d:| REST\.[A-Z]+\.OBJECT `),
		Log,
	},
	{textfile.Pattern(`"type"\s*:\s*"Feature`), "GeoJSON; convert it to GPX, or to a table"},
	{textfile.Pattern(`^\s*(\[\s*)?\{\s*"`), "JSON; convert it to CSV"},
	{textfile.Pattern(`(?i)<!doctype html|<html\b`), "a web page; download the raw file"},
	{textfile.Pattern(`^version https://git-lfs`), "a Git LFS pointer; git lfs pull fetches the file itself"},
}

// Of returns what a file with these first lines is, with advice, or "".
func Of(head []string) string {
	const enoughLines, enoughBytes = 100, 1 << 14
	text := strings.Join(head[:min(len(head), enoughLines)], "\n")
	text = text[:min(len(text), enoughBytes)]
	for _, k := range known {
		if k.sign().MatchString(text) {
			return k.name
		}
	}
	return ""
}

// Refusal is the error for a whole file that is not what was expected.
func Refusal(expected, name string) error {
	return &textfile.LineError{Err: fmt.Errorf("expected %s, but this is %s", expected, name)}
}
