package main

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
)

// checkKeyFile has the release write a sweep's key, with which a present sweep and its worker must then finish.
func checkKeyFile(released, present program) (lost []string, compared int, err error) {
	experiment, err := released.save("tiny.yaml", "set: {nodes: 5, duration: 5s}\nseeds: 2\n")
	if err != nil {
		return nil, 0, err
	}
	key := filepath.Join(released.folder, "study.key")
	_, err = released.run("sweep", experiment, "--db", "tiny.db", "--listen", "127.0.0.1:0", "--key", key)
	if err != nil {
		return nil, 0, err
	}
	before, errKey := os.ReadFile(key)
	addresses, errPort := freeAddresses(1)
	if err := errors.Join(errKey, errPort); err != nil {
		return nil, 0, err
	}
	results := filepath.Join(released.folder, "workers.db")
	sweep, err := present.start("sweep", experiment, "--db", results, "--jobs", "0", "--listen", addresses[0], "--key", key)
	if err != nil {
		return nil, 0, err
	}
	defer sweep.stop()
	_, err = present.run("worker", "--join", addresses[0], "--key", key, "--jobs", "1")
	if err == nil {
		err = sweep.wait()
	}
	if err != nil {
		lost = append(lost, err.Error())
	}
	after, err := os.ReadFile(key)
	if !bytes.Equal(before, after) {
		lost = append(lost, "the sweep has changed the key file")
	}
	return lost, 1, err
}
