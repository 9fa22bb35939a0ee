package live

import (
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/store"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/run/schemes"
)

// DefaultPort is the UDP port of node 0, unless a Spec says otherwise.
const DefaultPort = 7400

// Spec describes a cluster to Create.
type Spec struct {
	// Nodes is their number. Node i is at 127.0.0.1, UDP port Port + i, and node 0 owns keys.
	Nodes int
	// Port is 0 for DefaultPort.
	Port int
	// Members, if there are any, take the place of Nodes and Port.
	Members []Member
	// Scenario is a file or a preset, whose keys are taken as far as they bear on live nodes. Without
	// one, the level is strong.
	Scenario string
	// Settings are keys as KEY=VALUE: scheme and the scheme's own, variants, consistency.*, cache.*,
	// workload.timeout and workload.retry, as in a scenario; epsilon, write_timeout and multicast;
	// and workload.sources, the number of the first nodes that own keys.
	Settings []string
	// Schemes are the program's own.
	Schemes []consistency.Scheme
	// Values are keys, as OWNER/NAME, that exist from the start, at version 1.
	Values map[string][]byte
	// Dumps are files that Dump has written. Their keys join Values, and their owners own keys here too, under the same ids.
	Dumps []string
}

// Create writes a new cluster's file, secret and stores into a directory, which must be empty or not
// exist. If it fails, it leaves none of them behind.
func Create(dir string, spec Spec) (*Cluster, error) {
	dumps := dumpReader{values: map[string][]byte{}}
	maps.Copy(dumps.values, spec.Values)
	for _, path := range spec.Dumps {
		if err := dumps.read(path); err != nil {
			return nil, asConfigError(err)
		}
	}
	text, err := spec.file(dumps.owners)
	if err != nil {
		return nil, asConfigError(err)
	}
	c, err := parse(textfile.Of(filepath.Join(dir, clusterFile), []byte(text)), spec.Schemes)
	if err != nil {
		return nil, asConfigError(err)
	}
	c.warnings = dumps.warnings
	stores, err := c.newStores(dumps.values)
	if err != nil {
		return nil, asConfigError(err)
	}
	if err := claim(dir); err != nil {
		return nil, err
	}
	if err := fill(dir, text, stores); err != nil {
		for _, name := range []string{clusterFile, secretFile, storesDir} {
			_ = os.RemoveAll(filepath.Join(dir, name)) // the first error says more
		}
		return nil, err
	}
	return c, nil
}

// file returns the text of the cluster's file, in which these nodes are among the owners.
func (spec Spec) file(owners []int) (string, error) {
	members, err := spec.members()
	if err != nil {
		return "", err
	}
	h := defaultHeader()
	h.ID = uuid.NewString()
	settings := spec.Settings
	for _, name := range []string{"epsilon", "write_timeout", "multicast", "workload.sources"} {
		var values []string
		values, settings = keys.Take(settings, name)
		for _, value := range values {
			if name == "workload.sources" {
				err = setOwners(members, value)
			} else {
				err = findKey(keysOf(&h), name).Set(value)
			}
			if err != nil {
				return "", err
			}
		}
	}
	for _, id := range owners {
		if id >= len(members) {
			return "", fmt.Errorf("a dump has the keys of node %d, but the cluster has only the nodes 0 to %d", id, len(members)-1)
		}
		members[id].Owner = true
	}
	plan, err := spec.plan(settings)
	if err != nil {
		return "", err
	}
	c, err := newCluster(h, plan, members)
	if err != nil {
		return "", err
	}
	return format(h, c), nil
}

func (spec Spec) members() ([]Member, error) {
	port := cmp.Or(spec.Port, DefaultPort)
	switch {
	case len(spec.Members) > 0:
		return slices.Clone(spec.Members), nil
	case spec.Nodes < 1 || spec.Nodes > MaxNodes:
		return nil, fmt.Errorf("a cluster has 1 to %d nodes, not %d", MaxNodes, spec.Nodes)
	case port < 1 || port > 65536-spec.Nodes:
		return nil, fmt.Errorf("the first port of %d must be from 1 to %d, not %d", spec.Nodes, 65536-spec.Nodes, port)
	}
	members := make([]Member, spec.Nodes)
	for id := range members {
		members[id] = Member{Address: "127.0.0.1:" + strconv.Itoa(port+id), Owner: id == 0}
	}
	return members, nil
}

func setOwners(members []Member, text string) error {
	owners, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || owners < 1 || owners > len(members) {
		return fmt.Errorf("workload.sources: expected a number from 1 to that of the nodes, %d, not %s", len(members), textfile.Quote(text))
	}
	for id := range members {
		members[id].Owner = id < owners
	}
	return nil
}

func (spec Spec) plan(settings []string) (*scenario.Plan, error) {
	s, err := spec.scenario()
	if err != nil {
		return nil, err
	}
	if err := s.AssignAll(settings); err != nil {
		return nil, err
	}
	plan, err := s.Resolve()
	if err != nil {
		return nil, err
	}
	bearing := plan.LiveKeys()
	for _, setting := range settings {
		name, _, _ := strings.Cut(setting, "=")
		name = strings.ToLower(strings.TrimSpace(name))
		if findKey(bearing, name) == nil {
			return nil, notLive(name, plan)
		}
	}
	return plan, nil
}

func (spec Spec) scenario() (*scenario.Scenario, error) {
	if spec.Scenario == "" {
		return defaultScenario(spec.Schemes)
	}
	return schemes.Load(spec.Scenario, spec.Schemes)
}

// newStores returns the first records of every node, so that any can be made an owner later.
func (c *Cluster) newStores(values map[string][]byte) ([][]core.Edit, error) {
	byOwner := make([]map[string]string, len(c.Members))
	for key, value := range values {
		owner, name, err := c.split(key)
		if err != nil {
			return nil, err
		}
		if !c.Members[owner].Owner {
			return nil, fmt.Errorf("%w that owns %s", ErrNoNode, textfile.Quote(key))
		}
		if byOwner[owner] == nil {
			byOwner[owner] = map[string]string{}
		}
		if _, twice := byOwner[owner][name]; twice {
			return nil, fmt.Errorf("%s has a value under its owner's name, and one under its id", textfile.Quote(key))
		}
		byOwner[owner][name] = string(value)
	}
	stores := make([][]core.Edit, len(c.Members))
	for id := range stores {
		var err error
		stores[id], err = core.NewStore(c.ID, id, byOwner[id])
		if err != nil {
			return nil, err
		}
	}
	return stores, nil
}

// createStore is for an owner that was added to the cluster's file.
func (c *Cluster) createStore(dir string, id int) error {
	path := storePath(dir, id)
	for _, earlier := range []string{path, path + ".mark", filepath.Join(dir, filepath.Base(path))} {
		if exists(earlier) {
			return configError{fmt.Errorf("%s exists, so node %d has had a store, and gets no new one", earlier, id)}
		}
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	records, _ := core.NewStore(c.ID, id, nil) // there is no value to refuse
	err := store.Create(path, records)
	syncFolder(filepath.Dir(path))
	syncFolder(dir)
	return err
}

// claim makes the folder of the stores. Of two processes that try at once, only one can.
func claim(dir string) error {
	entries, err := os.ReadDir(dir)
	switch {
	case dir == "":
		return configError{errors.New("the directory's name is empty")}
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return configError{err}
	case len(entries) > 0:
		return configError{fmt.Errorf("%s is not empty, and nothing is overwritten; choose a new directory", dir)}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	return os.Mkdir(filepath.Join(dir, storesDir), 0o700)
}

// fill writes the cluster's file last, so that a directory which has it is whole.
func fill(dir, text string, stores [][]core.Edit) error {
	for id, records := range stores {
		if err := store.Create(storePath(dir, id), records); err != nil {
			return err
		}
	}
	secret := make([]byte, secretSize)
	_, _ = rand.Read(secret) // it never fails
	if err := writeNew(filepath.Join(dir, secretFile), hex.EncodeToString(secret)+"\n", 0o600); err != nil {
		return err
	}
	if err := writeNew(filepath.Join(dir, clusterFile), text, 0o666); err != nil {
		return err
	}
	for _, folder := range []string{filepath.Join(dir, storesDir), dir, filepath.Dir(filepath.Clean(dir))} {
		syncFolder(folder)
	}
	return nil
}

func writeNew(path, text string, mode fs.FileMode) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	return errors.Join(err, file.Sync(), file.Close())
}

// syncFolder makes the names in a folder survive a loss of power, on the systems that can.
func syncFolder(path string) {
	folder, err := os.Open(path)
	if err == nil {
		_ = errors.Join(folder.Sync(), folder.Close())
	}
}
