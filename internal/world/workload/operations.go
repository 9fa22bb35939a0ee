package workload

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/input/reading"
	"github.com/hopcache/hopcache/internal/input/textfile"
)

// effect is what an operation does to its item.
type effect string

const (
	unknown effect = ""
	reads   effect = "read"
	writes  effect = "write"
	skips   effect = "skip" // neither
)

// usual has the operations of memcached, HTTP, SCSI (in hex) and object stores.
var usual = func() map[string]effect {
	all := map[string]effect{}
	for does, names := range map[effect]string{
		reads: "read r get gets mget get_lease query lookup fetch head 08 28 88 a8 " +
			"rest.get.object rest.head.object rest.copy.object_get website.get.object website.head.object",
		writes: "write w set set_lease put post patch update insert add replace cas append prepend incr decr delete del remove 0a 2a 8a aa " +
			"rest.put.object rest.post.object rest.post.upload rest.copy.object rest.delete.object batch.delete.object s3.expire.object",
		skips: "options trace connect propfind pri",
	} {
		for name := range strings.FieldsSeq(names) {
			all[name] = does
		}
	}
	return all
}()

// usualFamilies has those of Meta's storage traces, and what else an object store logs.
var usualFamilies = Operations{{"getchunk*", reads}, {"putchunk*", writes}, {"rest.*", skips}}

func usualEffect(op string) effect {
	op = strings.ToLower(op)
	if does, known := usual[strings.TrimPrefix(op, "0x")]; known {
		return does
	}
	return usualFamilies.match(op)
}

// Operations is a user's word on what a file's operations do. The first rule that fits counts.
type Operations []rule

type rule struct {
	pattern string // in lower case; * stands for any text
	does    effect
}

// UnmarshalText reads "getChunk*=read, putChunk*=write", or the same as a YAML mapping.
func (o *Operations) UnmarshalText(text []byte) error {
	*o = nil
	for pattern, does := range reading.Pairs(string(text)) {
		before := len(*o)
		if err := o.SetEntry(pattern, does); err != nil {
			return err
		}
		if len(*o) == before {
			return fmt.Errorf("the operation %s is given twice", textfile.Quote(pattern))
		}
	}
	return nil
}

// SetEntry says what the operations that fit a pattern do.
func (o *Operations) SetEntry(pattern, does string) error {
	const most = 1000
	next := rule{strings.ToLower(pattern), effect(strings.ToLower(does))}
	if !slices.Contains([]effect{reads, writes, skips}, next.does) || pattern == "" || strings.ContainsAny(pattern, ",=") {
		return fmt.Errorf("expected pairs such as {getChunk*: read}, with read, write or skip, not %s", textfile.Quote(pattern+": "+does))
	}
	if len(*o) == most {
		return fmt.Errorf("there are more operations than the limit of %d", most)
	}
	rules := slices.Clone(*o)
	same := slices.IndexFunc(rules, func(r rule) bool { return r.pattern == next.pattern })
	if same < 0 {
		rules = append(rules, next)
	} else {
		rules[same] = next
	}
	*o = rules
	return nil
}

func (o *Operations) String() string {
	var pairs []string
	for _, r := range *o {
		pairs = append(pairs, r.pattern+"="+string(r.does))
	}
	return strings.Join(pairs, ", ")
}

// effectOf goes by the user's rules, and then by the usual meaning.
func (o *Operations) effectOf(op string) effect {
	if does := o.match(strings.ToLower(op)); does != unknown {
		return does
	}
	return usualEffect(op)
}

func (o *Operations) match(op string) effect {
	for _, r := range *o {
		if fits(r.pattern, op) {
			return r.does
		}
	}
	return unknown
}

func fits(pattern, text string) bool {
	part, pattern, starred := strings.Cut(pattern, "*")
	text, found := strings.CutPrefix(text, part)
	if !starred || !found {
		return found && text == ""
	}
	for strings.Contains(pattern, "*") {
		part, pattern, _ = strings.Cut(pattern, "*")
		_, text, found = strings.Cut(text, part)
		if !found {
			return false
		}
	}
	return strings.HasSuffix(text, pattern)
}
