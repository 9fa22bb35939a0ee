// Hopcache runs cooperative caching protocols on a simulated mobile ad hoc network.
package main

import "github.com/hopcache/hopcache/cli"

func main() { cli.Main() }
