package scenario_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/enroute"
	"github.com/hopcache/hopcache/consistency/none"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/run/extension"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/run/schemes"
	"github.com/hopcache/hopcache/sim/movement"
)

func TestUsersSchemeKeepsANameThatAReleaseTakes(t *testing.T) {
	known := []consistency.Scheme{scenario.AddedScheme{Scheme: none.New()}, named{Scheme: none.New(), name: "newer"}}
	plan := planOf(t, known, nil, "wifi-adhoc", "scheme=newer", "newer.size=3")
	if own, is := plan.Protocol.(*named); !is || own.Size != 3 {
		t.Errorf("the scheme is %#v, want the user's", plan.Protocol)
	}
}

type ownModel struct {
	movement.Model
	Block int `key:"block"`
}

// The test takes every name that has been built in since release 1b26dce, and so grows by itself.
func TestUsersPartKeepsANameThatAReleaseTakes(t *testing.T) {
	stock := planOf(t, schemes.BuiltIn(), nil, "wifi-adhoc")
	for kind, value := range map[extension.Kind]any{extension.Movement: ownModel{}, extension.Eviction: policy{}} {
		section, _, _ := strings.Cut(kind.Key(), ".")
		names := []string{"novel"}
		for _, key := range stock.Keys() {
			if key.Name == kind.Key() {
				names = append(names, slices.DeleteFunc(slices.Clone(key.Choices()), func(word string) bool { return !scenario.IsAddedWord(key.Name, word) })...)
			} else if words := strings.Split(key.Name, "."); words[0] == section && words[1] != "group" && scenario.IsAdded(key, key.Name) {
				names = append(names, strings.ReplaceAll(words[1], "_", "-"))
			}
		}
		for _, name := range names {
			part := extension.Extension{Kind: kind, Name: name, Value: value}
			if err := scenario.CheckExtension(part); err != nil {
				t.Fatalf("%s: %v", part.ID(), err)
			}
			plan := planOf(t, schemes.BuiltIn(), []extension.Extension{part}, "wifi-adhoc")
			inSection := section + "." + strings.ReplaceAll(name, "-", "_") + "."
			if own := slices.DeleteFunc(slices.Clone(plan.Keys()), func(key *keys.Key) bool { return !strings.HasPrefix(key.Name+".", inSection) }); len(own) != 1 {
				t.Errorf("%s has %d keys in its section, want only its own", part.ID(), len(own))
			}
		}
	}
}

func TestFileThatLacksAnAddedKeyMeansItsFormerValue(t *testing.T) {
	newer := consistency.Defaults[scenario.AddedScheme]()
	newer.Scheme = none.New()
	s, err := scenario.New([]consistency.Scheme{newer, enroute.NewRSIP()})
	if err != nil {
		t.Fatal(err)
	}
	if err := s.Set("variants", "{old: {scheme: newer}, new: {scheme: newer, variant: rfc}}"); err != nil {
		t.Fatal(err)
	}
	s.UseFormerDefaults()
	for name, want := range map[string]string{
		"newer.variant": "ns3", "newer.window": "20ms", "rsip.register": "always", "old.variant": "ns3", "new.variant": "rfc",
	} {
		if key, err := s.Key(name); err != nil || key.Text() != want {
			t.Errorf("%s: got %v and %v, want %s", name, key, err, want)
		}
	}
}
