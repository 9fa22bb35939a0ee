// Package scenario turns the text that describes a run into a checked plan of it.
//
// The way from text to a plan has three steps:
//
//  1. [New] makes a [Scenario]: a value for every key, each at its default. A key is one tagged
//     field, of [Settings], of a scheme or of a registered extension (see package keys). The scenario
//     has its own copy of each scheme and extension, so setting a key changes nothing outside it.
//  2. [Scenario.Load] and [Scenario.Set] give keys their values, from a file or from KEY=VALUE. Each
//     value is checked by itself, and the scenario notes which keys the user gave.
//  3. [Scenario.Resolve] makes a [Plan], which never changes. It reads the input files, fills in the
//     keys that follow from others, and checks the keys against each other.
//
// The steps of Resolve are named for what they do: read takes in a file, bind makes what a key
// describes, choose settles a key, check returns an error, and review only warns.
//
// A plan then tells the engine of each node (nodes.go), prints itself as text that loads again
// (print.go), names its run (identity.go), and knows the keys that have no effect on it (effect.go).
package scenario
