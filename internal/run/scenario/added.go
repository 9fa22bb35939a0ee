package scenario

import (
	_ "embed"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/run/extension"
)

// This file keeps what a release adds from disturbing the programs and files of the releases before:
// their ids stay, and a name that a program has taken stays its own.

const module = "github.com/hopcache/hopcache"

// releasedNames lists the keys of release 1b26dce, and as KEY=WORD its schemes and parts. It never
// changes. A key that stands under many names is listed by its field.
//
//go:embed released-names.txt
var releasedNames string

var released = sync.OnceValue(func() map[string]bool {
	names := map[string]bool{}
	for name := range strings.FieldsSeq(releasedNames) {
		names[name] = true
	}
	return names
})

// isBuiltIn reports whether an import path is of hopcache's own code.
func isBuiltIn(path string) bool {
	folder, inModule := strings.CutPrefix(path, module+"/")
	return inModule && !strings.HasPrefix(folder, "examples/") && !strings.HasSuffix(folder, "_test")
}

// isAdded is false for every key that a user's own code declares: nobody knows since when it is there.
func isAdded(key *keys.Key, origin string) bool {
	path, field := key.Declared()
	return isBuiltIn(path) && !released()[origin] && !released()[field]
}

// isAddedWord reports whether a released key that chooses a part has gained this value since.
func isAddedWord(key, word string) bool {
	return (released()[key] || key == extension.Election.Key()) && !released()[key+"="+word]
}

// isAddedScheme reports whether a scheme is built in, and is not of that release.
func isAddedScheme(scheme consistency.Scheme) bool {
	_, isVariant := scheme.(*variant)
	return !isVariant && isBuiltIn(reflect.Indirect(reflect.ValueOf(scheme)).Type().PkgPath()) && isAddedWord("scheme", scheme.Name())
}

// giveWay hides the added general keys that stand where a user's scheme or extension has its own.
func (s *Scenario) giveWay(section string, own []*keys.Key) {
	s.general = slices.DeleteFunc(s.general, func(key *keys.Key) bool {
		return len(own) > 0 && strings.HasPrefix(key.Name+".", section+".") && isAdded(key, key.Name)
	})
}

// UseFormerDefaults is for a file that spells out every key. One that lacks an added key is of an
// earlier release, and means what that did. Call it after reading the file, whose variants bring keys.
func (s *Scenario) UseFormerDefaults() {
	for _, key := range s.Keys() {
		if former := key.Former(); former != nil && isAdded(key, key.Name) && !s.given[key.Name] {
			_ = key.Set(former.Text()) // the key has parsed it before
		}
	}
}
