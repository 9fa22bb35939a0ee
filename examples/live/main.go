// Live runs two nodes on real UDP sockets, and reads at one what is written at the other.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"

	"github.com/hopcache/hopcache/live"
)

func main() {
	port := flag.Int("port", live.DefaultPort, "the first of two UDP ports")
	flag.Parse()
	if err := run(context.Background(), *port); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, port int) error {
	dir, err := os.MkdirTemp("", "cluster")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if _, err := live.Create(dir, live.Spec{Nodes: 2, Port: port}); err != nil {
		return err
	}
	// Each node would usually be a process of its own, on a machine of its own.
	owner, err := live.Open(dir, 0, live.Options{})
	if err != nil {
		return err
	}
	defer func() { _ = owner.Close() }()
	reader, err := live.Open(dir, 1, live.Options{})
	if err != nil {
		return err
	}
	defer func() { _ = reader.Close() }()

	for _, state := range []string{"closed", "open"} {
		if _, err := owner.Put(ctx, "0/gate", []byte(state)); err != nil {
			return err
		}
		for range 2 {
			value, err := reader.Get(ctx, "0/gate")
			if err != nil {
				return err
			}
			fmt.Printf("the gate is %s: version %d, origin %s\n", value.Data, value.Version, value.Origin)
		}
	}

	// Any node can write. This write counts on version 1, which is gone.
	_, err = reader.Put(ctx, "0/gate", []byte("locked"), live.IfVersion(1))
	if errors.Is(err, live.ErrCondition) {
		fmt.Println("the gate is not locked, because it has changed since version 1")
		return nil
	}
	return err
}
