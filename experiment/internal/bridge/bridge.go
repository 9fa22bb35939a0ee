// Package bridge lends the sweep packages what package experiment does not export. Importing
// experiment sets the functions.
package bridge

import (
	"context"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/scenario"
)

var (
	// Defaults returns the default scenario, which knows the built-in schemes and the extra ones.
	Defaults func(extra []consistency.Scheme) (*scenario.Scenario, error)
	// Run returns the JSON of a plan's Result.
	Run func(context.Context, *scenario.Plan) ([]byte, error)
)
