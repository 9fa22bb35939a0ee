package scenario

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/hopcache/hopcache/internal/input/keys"
)

// runIDs is the namespace of run ids.
var runIDs = uuid.NewSHA1(uuid.NameSpaceURL, []byte(module+"/run"))

// identify makes the numbers that were read from a file stand for its key in the run's id.
func (p *Plan) identify(key string, content func(put func(...uint64))) {
	digest := sha256.New()
	var encoded []byte
	content(func(numbers ...uint64) {
		encoded = encoded[:0]
		for _, number := range numbers {
			encoded = binary.LittleEndian.AppendUint64(encoded, number)
		}
		digest.Write(encoded)
	})
	p.digests[key] = hex.EncodeToString(digest.Sum(nil))
}

// ID names the run. It takes each file by what was read from it, so moving one, or saving it in
// another way, changes nothing.
func (p *Plan) ID() string { return p.Identity().ID() }

// Identity is what a run's id is made from: by key, the value as JSON, or the digest of a file.
type Identity map[string]string

// Identity returns the plan's. A key that a release has added is in it only if it changes the run.
func (p *Plan) Identity() Identity {
	identity := make(Identity, len(p.keys))
	for _, key := range p.keys {
		if p.isAsReleased(key) {
			continue
		}
		value, isFile := p.digests[key.Name]
		if !isFile {
			value = string(key.JSON())
		}
		identity[key.Name] = value
	}
	return identity
}

// ID returns a UUID.
func (i Identity) ID() string {
	lines := make([]string, 0, len(i))
	for name, value := range i {
		lines = append(lines, name+"="+value)
	}
	slices.Sort(lines)
	return uuid.NewSHA1(runIDs, []byte(strings.Join(lines, "\n"))).String()
}

// isAsReleased reports whether a key was added after the ids were fixed, and leaves the run as it
// was without the key. If the key's default changes results, that takes its former value, or a run on
// which it has no effect.
func (p *Plan) isAsReleased(key *keys.Key) bool {
	if !isAdded(key, p.scheme.Origin(key)) {
		return false
	}
	atDefault, former := key.Equal(key.Default()), key.Former()
	if former == nil {
		return atDefault
	}
	return key.Equal(former) || atDefault && p.whyUnmet(key) != ""
}
