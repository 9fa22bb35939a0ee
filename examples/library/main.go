// Library runs a scenario from Go.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/hopcache/hopcache/experiment"
)

func main() {
	s, err := experiment.Load("appc-paper")
	if err != nil {
		log.Fatal(err)
	}
	if err := s.Set("nodes=30", "duration=1min", "consistency.level=strong"); err != nil {
		log.Fatal(err)
	}
	result, err := experiment.Run(context.Background(), s)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d of %d queries answered, %d of them stale\n",
		result.Queries.Answered, result.Queries.Issued, result.Staleness.StaleAnswers)
}
