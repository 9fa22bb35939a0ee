// Package hopcache runs cooperative caching protocols on a simulated mobile ad hoc network.
//
// It exports nothing. Package experiment runs scenarios, experiment/sweep runs thousands of them,
// consistency is the contract for a scheme, actors/actortest tests one, and cli is the command.
package hopcache

import (
	"embed"

	"github.com/hopcache/hopcache/internal/source"
)

// Only a package at the root can embed the others.
//
//go:embed go.mod actors cluster consistency energy experiment internal sim
var files embed.FS

func init() { source.Files = files }
