// Package slurm does runs as the tasks of job arrays. Slurm places and queues them.
//
// A sweep and its tasks share only a folder, with one folder in it for each array, named as the job is:
//
//	build       the id of the build that is to do the runs
//	script      what was submitted
//	N.order     the runs of task N
//	N.log       what it printed
//	*.results   runs that were handed over, until the sweep has stored them
//
// No file is read before it is whole, or changed after that, so the file system needs no locks. An
// array's folder is made before it is submitted, so a sweep that is killed at any moment finds its jobs by name.
package slurm

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/experiment/internal/wire"
)

const (
	namePrefix    = "hopcache-"
	resultsSuffix = ".results"
)

// Run is an order, and once it is done its outcome too. It has all that its row needs, so that a sweep
// can store it whatever has become of the experiment.
type Run struct {
	Task      *wire.Task
	Build     string
	RanWith   []byte
	InputHash string

	Result        []byte
	Error, Replay string
}

// Row returns the run as it is stored. Its point has only an id.
func (r *Run) Row() store.Run {
	return store.Run{
		Point: &store.Point{ID: r.Task.GetRun().GetPoint()}, Seed: r.Task.GetRun().GetSeed(), Build: r.Build,
		RanWith: r.RanWith, InputHash: r.InputHash, Result: r.Result, Error: r.Error, Replay: r.Replay,
	}
}

// Folder is the absolute path of what a sweep shares with its tasks.
type Folder string

// Array is the absolute path of one job array's folder.
type Array string

// Name is the job's.
func (a Array) Name() string { return filepath.Base(string(a)) }

func (a Array) file(name string) string { return filepath.Join(string(a), name) }

// Build returns the id of the build that the array is for, or "" if it was never submitted.
func (a Array) Build() string {
	id, _ := os.ReadFile(a.file("build")) // without it the tasks do nothing
	return string(id)
}

// NewArray names an array, and writes nothing.
func (f Folder) NewArray() Array {
	return Array(filepath.Join(string(f), namePrefix+strings.ToLower(rand.Text()[:12])))
}

// Arrays returns those that the folder has.
func (f Folder) Arrays() (arrays []Array, err error) {
	entries, err := os.ReadDir(string(f))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, entry := range entries {
		if a := Array(filepath.Join(string(f), entry.Name())); entry.IsDir() && strings.HasPrefix(a.Name(), namePrefix) && a.Build() != "" {
			arrays = append(arrays, a)
		}
	}
	return arrays, err
}

// Remove deletes all arrays.
func (f Folder) Remove() error {
	arrays, err := f.Arrays()
	for _, a := range arrays {
		err = errors.Join(err, a.Remove())
	}
	return err
}

// Remove deletes the array, and the folder around it if that is then empty.
func (a Array) Remove() error {
	err := os.RemoveAll(string(a))
	_ = os.Remove(filepath.Dir(string(a))) // it fails unless it is empty
	return err
}

// Prepare writes the array's folder, with one task for each list of runs.
func (a Array) Prepare(build, script string, tasks [][]Run) error {
	if err := os.MkdirAll(string(a), 0o777); err != nil {
		return err
	}
	if err := errors.Join(writeWhole(a.file("build"), []byte(build)), writeWhole(a.file("script"), []byte(script))); err != nil {
		return err
	}
	for i, runs := range tasks {
		if err := writeRuns(a.file(fmt.Sprint(i+1, ".order")), runs); err != nil {
			return err
		}
	}
	return nil
}

// Handovers returns the paths of the results that wait in the folder.
func (f Folder) Handovers() (paths []string, err error) {
	arrays, err := f.Arrays()
	if err != nil {
		return nil, err
	}
	for _, a := range arrays {
		entries, err := os.ReadDir(string(a))
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if strings.HasSuffix(entry.Name(), resultsSuffix) {
				paths = append(paths, a.file(entry.Name()))
			}
		}
	}
	return paths, nil
}

// Refresh changes the array's folder, so that a client of NFS drops the listing that it has cached.
func (a Array) Refresh() error { return writeWhole(a.file("seen"), nil) }

// LastWords returns the end of the first log that has any, with its path.
func (a Array) LastWords() string {
	const most = 1000
	entries, _ := os.ReadDir(string(a)) // then there is nothing to show
	for _, entry := range entries {
		if !strings.HasSuffix(entry.Name(), ".log") {
			continue
		}
		if text, _ := os.ReadFile(a.file(entry.Name())); len(text) > 0 {
			return fmt.Sprintf("%s ends with:\n%s", a.file(entry.Name()), text[max(0, len(text)-most):])
		}
	}
	return "no task wrote a log; can the nodes reach " + string(a) + "?"
}

// ErrDamaged is for a file that can be read, but holds no runs.
var ErrDamaged = errors.New("is damaged")

// ReadRuns reads an order or a handover.
func ReadRuns(path string) (runs []Run, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(data, &runs); err != nil {
		return nil, fmt.Errorf("%s %w: %w", path, ErrDamaged, err)
	}
	return runs, nil
}

func writeRuns(path string, runs []Run) error {
	data, err := json.Marshal(runs)
	if err != nil {
		return err
	}
	return writeWhole(path, data)
}

func writeWhole(path string, data []byte) error {
	file, err := os.Create(path + ".part")
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}
