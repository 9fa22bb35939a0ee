package scenario_test

import (
	"strings"
	"testing"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/none"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/run/schemes"
)

// Resolve refuses a condition that does not exist.
func TestEveryKeyHasHelpAndConditionsThatExist(t *testing.T) {
	for _, scheme := range schemes.BuiltIn() {
		plan := planOf(t, []consistency.Scheme{scheme}, nil, "wifi-adhoc", "scheme="+scheme.Name())
		for _, key := range plan.Keys() {
			if help := key.Description(); help == "" || strings.HasPrefix(help, "(") {
				t.Errorf("%s has no help", key.Name)
			}
		}
	}
}

func TestConditionThatDoesNotExistIsRefused(t *testing.T) {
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
		s, err := scenario.New([]consistency.Scheme{scheme})
		if err != nil {
			t.Fatal(err)
		}
		s.Scheme = "none"
		if _, err := s.Resolve(); err == nil || !strings.Contains(err.Error(), "the tag when of none.a: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
