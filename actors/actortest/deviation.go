package actortest

import (
	"fmt"
	"go/token"
	"reflect"
	"strings"
	"time"

	"github.com/hopcache/hopcache/sim"
)

// hello is the name of the messages that are mostly left alone, since they would take half of the search.
const hello = "Hello"

// channel is the messages of one type from one node to another.
type channel struct {
	at, from sim.NodeID
	message  reflect.Type
}

// occurrence names a message in a way that mostly stays true when other deviations are taken away.
type occurrence struct {
	channel
	nth  int
	name string // of the type
}

// deviation is one thing that goes wrong.
type deviation struct {
	occurrence
	kind
}

// schedule is all that a run adds to the script.
type schedule struct {
	deviations                 []deviation
	peeks, queriesAfterCommits bool
}

// crashAndRestart is CrashAfter without a later end.
var crashAndRestart = kind{crash, afterLag, 0}

// kindsFor returns all that can befall a message, given the scheme's wait before a retry and the lifetime of its copies.
func kindsFor(retry, lifetime time.Duration) []kind {
	const shortly = 100 * time.Millisecond
	kinds := []kind{
		{action: drop},
		crashAndRestart, {crash, afterLag, 2 * retry},
		{partition, afterCommit, shortly}, {disconnect, afterLag, 2 * retry},
	}
	for _, late := range []action{hold, duplicate} {
		kinds = append(kinds,
			kind{late, afterLag, retry + shortly}, kind{late, afterUpdate, 0},
			kind{late, afterCommit, 0}, kind{late, afterCommit, shortly}, kind{late, afterLag, lifetime})
	}
	return kinds
}

// apply does what the schedule's lines do.
func (s schedule) apply(net *Network) {
	for _, d := range s.deviations {
		d.addTo(net)
	}
	if s.peeks {
		net.Peek()
	}
	if s.queriesAfterCommits {
		net.QueryAfterCommits()
	}
}

func (d deviation) addTo(net *Network) *Rule {
	r := &Rule{net: net, kind: d.kind, at: []*Node{net.ByID(d.at)}, from: net.ByID(d.from), nth: d.nth}
	r.matches = func(message sim.Message) bool { return reflect.TypeOf(sim.Unwrap(message)) == d.message }
	net.rules = append(net.rules, r)
	return r
}

// lines returns the schedule as Go, to stand beside the function that has this full name.
func (s schedule) lines(function string) (lines []string) {
	for _, d := range s.deviations {
		lines = append(lines, d.line(function))
	}
	if s.peeks {
		lines = append(lines, "net.Peek()")
	}
	if s.queriesAfterCommits {
		lines = append(lines, "net.QueryAfterCommits()")
	}
	return append(lines, "defer net.Judge()")
}

func (d deviation) line(function string) string {
	message, named := typeInGo(d.message, function), ""
	if message == "" {
		message, named = "sim.Message", fmt.Sprintf(".Named(%q)", d.name)
	}
	line := fmt.Sprintf("actortest.%s[%s](net, net.ByID(%d))%s.From(net.ByID(%d)).Nth(%d)", d.action, message, d.at, named, d.from, d.nth)
	if d.ending == "" || d.kind == crashAndRestart {
		return line
	}
	return fmt.Sprintf("%s.%s(%s)", line, d.ending, durationInGo(d.lag))
}

// typeInGo returns how a function can write a type, or "" if it may be unable to.
func typeInGo(t reflect.Type, function string) string {
	pointer := ""
	if t.Kind() == reflect.Pointer {
		pointer, t = "*", t.Elem()
	}
	hidden := strings.HasPrefix(t.String(), "main.") || strings.HasSuffix(t.PkgPath(), "_test") || strings.Contains(t.PkgPath()+"/", "/internal/")
	switch {
	case !token.IsIdentifier(t.Name()): // it is generic
		return ""
	case strings.HasPrefix(function, t.PkgPath()+"."):
		return pointer + t.Name()
	case hidden || !token.IsExported(t.Name()):
		return ""
	}
	return pointer + t.String()
}

func durationInGo(d time.Duration) string {
	switch {
	case d == 0:
		return "0"
	case d%time.Second == 0:
		return fmt.Sprintf("%d * time.Second", d/time.Second)
	case d%time.Millisecond == 0:
		return fmt.Sprintf("%d * time.Millisecond", d/time.Millisecond)
	}
	return fmt.Sprintf("%d * time.Nanosecond", d)
}
