package scenario

import (
	"fmt"
	"time"

	"github.com/hopcache/hopcache/consistency"
)

// NewWith takes extensions that are not registered, since a registration would reach every test.
var NewWith = newWith

var IsAdded, IsAddedWord = isAdded, isAddedWord

// Added stands for keys that a later release adds to a struct of hopcache's own.
type Added struct {
	Window  time.Duration `key:"window" default:"20ms"`
	Asleep  bool          `key:"asleep"`
	Variant string        `key:"variant" default:"rfc" former:"ns3" oneof:"rfc ns3" when:"routing=olsr"`
}

// AddedScheme stands for a scheme that a later release has built in.
type AddedScheme struct {
	consistency.Scheme
	Added Added `key:"/newer"`
}

func (AddedScheme) Name() string { return "newer" }

// CheckConditions returns an error if a key has a condition that cannot be judged.
func (p *Plan) CheckConditions() error {
	for _, key := range p.keys {
		for _, c := range key.Conditions() {
			if _, err := p.judge(key, c); err != nil {
				return fmt.Errorf("the tag when of %s: %w", key.Name, err)
			}
		}
	}
	return nil
}
