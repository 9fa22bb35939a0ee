package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// The nodes of the guard's cluster.
const (
	owner = iota
	reader
)

// fleet is a live cluster in the directory that a release wrote, and what its owner must hold.
type fleet struct {
	folder    string
	addresses []string
	stored    map[string]value

	reads int
	lost  []string
}

// value is what a read of a key returns.
type value struct {
	status     int
	etag, body string
}

// checkLive has the release make a cluster and fill its store. Then it upgrades the nodes one at a
// time, as an operator would. After each step all values must be there, and writes must go on.
func checkLive(released, present program) (lost []string, compared int, err error) {
	commands, err := released.run("--help")
	if err != nil {
		return nil, 0, err
	}
	if !strings.Contains(commands, "\n  node ") {
		return nil, 0, errNotReleased
	}
	f := &fleet{folder: filepath.Join(released.folder, "fleet"), stored: map[string]value{}}
	f.addresses, err = freeAddresses(2)
	if err != nil {
		return nil, 0, err
	}
	// The lease is short, since an owner's first writes wait for it.
	_, err = released.run("init", f.folder, "--addresses", strings.Join(f.addresses, ","), "--set", "lease.duration=1s")
	if err != nil {
		return nil, 0, err
	}
	if err := f.exercise("released", released, released); err != nil {
		return nil, 0, err
	}
	for _, step := range []struct {
		name          string
		owner, reader program
	}{{"new-reader", released, present}, {"new-owner", present, released}, {"upgraded", present, present}} {
		if err := f.exercise(step.name, step.owner, step.reader); err != nil {
			f.lost = append(f.lost, step.name+": "+err.Error())
			break
		}
	}
	return f.lost, f.reads, nil
}

// exercise runs the two nodes, writes keys of the step's name through the reader, and reads back all keys.
func (f *fleet) exercise(step string, programs ...program) error {
	for id, p := range programs {
		node, err := p.start("node", f.folder, "--id", fmt.Sprint(id))
		if err != nil {
			return err
		}
		defer node.stop()
		if !f.comesUp(id) {
			node.stop()
			return fmt.Errorf("node %d does not start: %s", id, node.complaint.String())
		}
	}
	f.readAll(step)
	const severalDatagrams = 5000
	err := errors.Join(
		f.put("counter", step), f.put(step+"/small", "\x00\xff"+step), f.put(step+"/large", strings.Repeat(step, severalDatagrams)),
		f.put(step+"/gone", step), f.remove(step+"/gone"))
	f.readAll(step)
	return err
}

func (f *fleet) comesUp(node int) bool {
	const pause = 50 * time.Millisecond
	for range patience / pause {
		if _, err := f.call(node, http.MethodGet, "/status", ""); err == nil {
			return true
		}
		time.Sleep(pause)
	}
	return false
}

func (f *fleet) put(name, body string) error {
	got, err := f.write(http.MethodPut, name, body)
	if err == nil && got.etag == f.stored[name].etag {
		err = fmt.Errorf("%s has the ETag %s again", name, got.etag)
	}
	f.stored[name] = value{http.StatusOK, got.etag, body}
	return err
}

func (f *fleet) remove(name string) error {
	f.stored[name] = value{status: http.StatusNotFound}
	_, err := f.write(http.MethodDelete, name, "")
	return err
}

func (f *fleet) write(method, name, body string) (value, error) {
	got, err := f.call(reader, method, "/v1/0/"+name, body)
	if err == nil && got.status >= http.StatusMultipleChoices {
		err = fmt.Errorf("%s %s: %d %s", method, name, got.status, got.body)
	}
	return got, err
}

func (f *fleet) readAll(step string) {
	for _, name := range slices.Sorted(maps.Keys(f.stored)) {
		for _, node := range []int{owner, reader} {
			got, err := f.call(node, http.MethodGet, "/v1/0/"+name, "")
			if got.status == http.StatusNotFound {
				got = value{status: got.status}
			}
			f.reads++
			if err != nil || got != f.stored[name] {
				f.lost = append(f.lost, fmt.Sprintf("%s: node %d gives %d %s %.60q for %s (%v)", step, node, got.status, got.etag, got.body, name, err))
			}
		}
	}
}

func (f *fleet) call(node int, method, path, body string) (value, error) {
	request, err := http.NewRequest(method, "http://"+f.addresses[node]+path, strings.NewReader(body))
	if err != nil {
		return value{}, err
	}
	request.Close = true // the next node at this address is another process
	response, err := (&http.Client{Timeout: patience}).Do(request)
	if err != nil {
		return value{}, err
	}
	text, err := io.ReadAll(response.Body)
	return value{response.StatusCode, response.Header.Get("ETag"), string(text)}, errors.Join(err, response.Body.Close())
}
