package scenario_test

import (
	"strings"
	"testing"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/none"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/run/schemes"
)

func TestEveryKeyHasHelpAndConditionsThatExist(t *testing.T) {
	for _, scheme := range schemes.BuiltIn() {
		plan := planOf(t, []consistency.Scheme{scheme}, nil, "wifi-adhoc", "scheme="+scheme.Name())
		if err := plan.CheckConditions(); err != nil {
			t.Error(err)
		}
		for _, key := range plan.Keys() {
			if help := key.Description(); help == "" || strings.HasPrefix(help, "(") {
				t.Errorf("%s has no help", key.Name)
			}
		}
	}
}

func TestConditionThatDoesNotExistIsPassedOver(t *testing.T) {
	type noKey struct {
		unkeyed
		A int `key:"a" when:"radio.modell=sinr"`
	}
	type noValue struct {
		unkeyed
		A int `key:"a" when:"routing=olsr; radio.model=sinr|sirn"`
	}
	type noFact struct {
		unkeyed
		A int `key:"a" when:"sunshine"`
	}
	for want, scheme := range map[string]consistency.Scheme{
		"there is no key radio.modell": noKey{unkeyed: none.New()},
		`unknown value "sirn"`:         noValue{unkeyed: none.New()},
		`not "sunshine"`:               noFact{unkeyed: none.New()},
	} {
		plan := planOf(t, []consistency.Scheme{scheme}, nil, "wifi-adhoc", "scheme=none", "routing=olsr", "none.a=1")
		if plan.Ignores("none.a") {
			t.Errorf("%T: the key is said to have no effect", scheme)
		}
		if err := plan.CheckConditions(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// word cannot print its zero value.
type word struct{ text *string }

func (w *word) String() string { return *w.text }

func (w *word) UnmarshalText(text []byte) error {
	w.text = new(string(text))
	return nil
}

// Release 1b26dce read none of these tags, so a user's scheme may have them for another library.
func TestTagsOfAnotherLibraryChangeNothing(t *testing.T) {
	type plain struct {
		unkeyed
		A int  `key:"a"`
		B word `key:"b"`
	}
	type tagged struct {
		unkeyed
		A int  `key:"a" when:"always" else:"never" default:"7" former:"3" scope:"group live"`
		B word `key:"b"`
	}
	b := word{new("b")}
	known := []consistency.Scheme{tagged{none.New(), 3, b}}
	want := planOf(t, []consistency.Scheme{plain{none.New(), 3, b}}, nil, "wifi-adhoc", "scheme=none")
	got := planOf(t, known, nil, "wifi-adhoc", "scheme=none")

	if got.ID() != want.ID() || got.Parameters() != want.Parameters() {
		t.Errorf("the id is %s and the live parameters are %q, want %s and %q", got.ID(), got.Parameters(), want.ID(), want.Parameters())
	}
	if warnings := got.ReviewOutcome(scenario.Outcome{}); warnings != nil || got.Ignores("none.a") {
		t.Errorf("a key is said to have no effect: %q", warnings)
	}
	s, err := scenario.New(known)
	if err != nil {
		t.Fatal(err)
	}
	if err := s.Set("groups", "[{name: cars, count: 2, none.a: 1}]"); err == nil || !strings.Contains(err.Error(), "a group cannot set it") {
		t.Errorf("a group that sets the key gets %v", err)
	}
}

func TestPopularityHasNoEffectUnlessSomeNodeAsks(t *testing.T) {
	for groups, ignored := range map[string]bool{"[]": true, "[{name: cars, count: 2, workload.query_interval: 1s}]": false} {
		plan := planOf(t, schemes.BuiltIn(), nil, "wifi-adhoc", "nodes=5", "workload.query_interval=0", "groups="+groups)
		if plan.Ignores("workload.zipf") != ignored {
			t.Errorf("with the groups %s, workload.zipf is ignored: %v", groups, !ignored)
		}
	}
}
