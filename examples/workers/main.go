// Workers runs a sweep on a coordinator and three worker processes, and prints what it found.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"sync"

	"github.com/hopcache/hopcache/experiment/sweep"
)

func main() {
	sweep.Isolate()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	var err error
	if len(os.Args) == 3 { // started by coordinate
		err = sweep.Work(ctx, os.Args[1], nil, sweep.WithKey(os.Args[2]), sweep.WithJobs(1))
	} else {
		err = coordinate(ctx)
	}
	if stop(); err != nil {
		log.Fatal(err)
	}
}

func coordinate(ctx context.Context) error {
	e, err := sweep.Load("quick")
	if err != nil {
		return err
	}
	if err := e.Set("duration=30s"); err != nil {
		return err
	}
	folder, err := os.MkdirTemp("", "workers-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }() // it is among the system's temporary files
	db, key := filepath.Join(folder, "quick.db"), filepath.Join(folder, "quick.key")

	var workers sync.WaitGroup
	defer workers.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop() // ends a worker that came too late to be dismissed
	launch := func(address string) {
		for range 3 {
			workers.Go(func() { runWorker(ctx, address, key) })
		}
	}
	joined := 0
	watch := func(p sweep.Progress) {
		if p.Workers > joined {
			joined = p.Workers
			fmt.Printf("workers: %d, with %d of %d runs done\n", joined, p.Done, p.Total)
		}
	}
	if _, err := sweep.Run(ctx, e, db, sweep.WithJobs(0), sweep.WithListen("127.0.0.1:0"), sweep.WithKey(key),
		sweep.WithListening(launch), sweep.WithProgress(watch)); err != nil {
		return err
	}
	return report(db)
}

func runWorker(ctx context.Context, address, key string) {
	self, err := os.Executable()
	if err == nil {
		worker := exec.CommandContext(ctx, self, address, key)
		worker.Stderr = os.Stderr
		err = worker.Run()
	}
	if err != nil && ctx.Err() == nil {
		log.Print("a worker failed: ", err)
	}
}

func report(db string) error {
	results, err := sweep.Open(db)
	if err != nil {
		return err
	}
	defer func() { _ = results.Close() }() // nothing was written
	fmt.Printf("\n%-8s%-8s%s\n", results.Axes[0].Key, results.Axes[1].Key, "mean latency (ms), by seed")
	for _, cell := range results.Cells() {
		runs, err := results.Runs(cell)
		if err != nil {
			return err
		}
		fmt.Printf("%-8s%-8s", cell.Values[0], cell.Values[1])
		for _, run := range runs {
			fmt.Printf("%-8.1f", run.Figures["latency_ms.mean"])
		}
		fmt.Println()
	}
	return nil
}
