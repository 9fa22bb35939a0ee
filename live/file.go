package live

import (
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/goccy/go-yaml/ast"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/input/yamltree"
	"github.com/hopcache/hopcache/internal/run/scenario"
)

// fileFormat is the version of the format of a cluster's file.
const fileFormat = 1

// header is the keys of a cluster's file that stand before its settings and its nodes.
type header struct {
	Format       int           `key:"format" help:"The version of this file's format"`
	ID           string        `key:"id" help:"The stores belong to it"`
	Epsilon      time.Duration `key:"epsilon" min:"1ms" max:"1m" help:"The most by which any two clocks differ"`
	WriteTimeout time.Duration `key:"write_timeout" min:"1ms" max:"1h" help:"How long a put or a delete may wait; keep it above the scheme's lease"`
	Multicast    string        `key:"multicast" help:"The group for nodes that have interfaces"`
}

// defaultHeader has the group that RFC 4727 sets aside for experiments.
func defaultHeader() header {
	return header{Format: fileFormat, Epsilon: 100 * time.Millisecond, WriteTimeout: 30 * time.Second, Multicast: "[ff02::114]:7399"}
}

func keysOf[T header | Member](fields *T) []*keys.Key {
	all, _ := keys.Of("", reflect.ValueOf(fields).Elem()) // the tags of both are well formed
	return all
}

func findKey(all []*keys.Key, name string) *keys.Key {
	if i := slices.IndexFunc(all, func(key *keys.Key) bool { return key.Name == name }); i >= 0 {
		return all[i]
	}
	return nil
}

// Load reads the file of the cluster in a directory. The schemes are the program's own. Its errors are an ErrConfig.
func Load(dir string, schemes ...consistency.Scheme) (*Cluster, error) {
	c, err := parse(textfile.At(filepath.Join(dir, clusterFile)), schemes)
	if err != nil {
		return nil, asConfigError(err)
	}
	return c, nil
}

// parser reads one cluster's file.
type parser struct {
	path     string
	header   header
	scenario *scenario.Scenario
	members  []Member
	// neighbours has each member's, which may be names of later ones.
	neighbours map[int][]ast.Node
}

func parse(file *textfile.File, schemes []consistency.Scheme) (*Cluster, error) {
	root, err := yamltree.Read(file)
	if err != nil {
		return nil, err
	}
	if root == nil {
		return nil, fmt.Errorf("%s: the file is empty", file.Path)
	}
	p := &parser{path: file.Path, header: defaultHeader(), neighbours: map[int][]ast.Node{}}
	p.scenario, err = defaultScenario(schemes)
	if err != nil {
		return nil, err
	}
	err = p.mapping(root, keysOf(&p.header), map[string]func(ast.Node) error{"settings": p.settings, "nodes": p.nodes})
	if err != nil {
		return nil, err
	}
	p.scenario.UseFormerDefaults()
	c, err := p.cluster()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Path, err)
	}
	return c, nil
}

func (p *parser) cluster() (*Cluster, error) {
	plan, err := p.scenario.Resolve()
	if err != nil {
		return nil, err
	}
	bearing := plan.LiveKeys()
	for _, key := range plan.Given() {
		if !slices.Contains(bearing, key) {
			return nil, notLive(key.Name, plan)
		}
	}
	return newCluster(p.header, plan, p.members)
}

func notLive(key string, plan *scenario.Plan) error {
	return fmt.Errorf("%s does not bear on live nodes that run %s; they take scheme and its own keys, consistency.*, cache.*, workload.timeout and workload.retry", key, plan.Scheme)
}

// mapping sets plain keys, and passes each of the others to its reader.
func (p *parser) mapping(node ast.Node, plain []*keys.Key, others map[string]func(ast.Node) error) error {
	mapping, ok := node.(*ast.MappingNode)
	if !ok {
		return yamltree.At(p.path, node, fmt.Errorf("expected keys with values, such as %s", plain[1].Name+": ..."))
	}
	seen := map[string]bool{}
	for _, pair := range mapping.Values {
		name := strings.ToLower(strings.TrimSpace(yamltree.Text(pair.Key)))
		name = strings.Replace(name, "neighbors", "neighbours", 1)
		var err error
		switch key := findKey(plain, name); {
		case seen[name]:
			err = yamltree.At(p.path, pair.Key, fmt.Errorf("%s is set twice", name))
		case key != nil:
			err = yamltree.At(p.path, pair.Key, p.set(key, yamltree.Text(pair.Value)))
		case others[name] != nil:
			err = others[name](pair.Value)
		default:
			err = yamltree.At(p.path, pair.Key, unknownKey(name, plain, others))
		}
		if err != nil {
			return err
		}
		seen[name] = true
	}
	return nil
}

func (p *parser) set(key *keys.Key, text string) error {
	if err := key.Set(text); err != nil {
		return err
	}
	if p.header.Format != fileFormat {
		return fmt.Errorf("the file has format %d, and this release reads format %d", p.header.Format, fileFormat)
	}
	return nil
}

func unknownKey(name string, plain []*keys.Key, others map[string]func(ast.Node) error) error {
	var known []string
	for _, key := range plain {
		known = append(known, key.Name)
	}
	for other := range others {
		known = append(known, other)
	}
	slices.Sort(known)
	return fmt.Errorf("unknown key %s%s", textfile.Quote(name), textfile.OneOf(name, known))
}

func (p *parser) settings(node ast.Node) error {
	if _, empty := node.(*ast.NullNode); empty {
		return nil
	}
	return p.scenario.Apply(node, p.path)
}

func (p *parser) nodes(node ast.Node) error {
	list, ok := node.(*ast.SequenceNode)
	if !ok {
		return yamltree.At(p.path, node, errors.New(`nodes: expected a list, with entries such as "- {address: 10.0.0.1:7400}"`))
	}
	p.members = make([]Member, len(list.Values))
	for id, entry := range list.Values {
		if err := p.member(id, entry); err != nil {
			return err
		}
	}
	byName, err := nameMembers(p.members)
	if err != nil {
		return yamltree.At(p.path, node, err)
	}
	for id := range p.members {
		for _, neighbour := range p.neighbours[id] {
			other, ok := byName[strings.TrimSpace(yamltree.Text(neighbour))]
			if !ok {
				return yamltree.At(p.path, neighbour, fmt.Errorf("no node has the name or id %s", textfile.Quote(yamltree.Text(neighbour))))
			}
			p.members[id].Neighbours = append(p.members[id].Neighbours, other)
		}
	}
	return nil
}

func (p *parser) member(id int, entry ast.Node) error {
	m := &p.members[id]
	return p.mapping(entry, keysOf(m), map[string]func(ast.Node) error{
		// The id is written out, since a node that is taken out of the list would shift all others, and their keys.
		"id": func(value ast.Node) error {
			if text := strings.TrimSpace(yamltree.Text(value)); text != strconv.Itoa(id) {
				return yamltree.At(p.path, value, fmt.Errorf("ids count from 0 in the order of the list, so this one is %d, not %s", id, textfile.Quote(text)))
			}
			return nil
		},
		"neighbours": func(value ast.Node) (err error) {
			p.neighbours[id], err = p.list(value)
			return err
		},
		"interfaces": func(value ast.Node) error {
			names, err := p.list(value)
			for _, name := range names {
				m.Interfaces = append(m.Interfaces, strings.TrimSpace(yamltree.Text(name)))
			}
			return err
		},
	})
}

// list takes a single value for a list of one. An empty list is refused: it could mean no node, or all.
func (p *parser) list(node ast.Node) ([]ast.Node, error) {
	entries := []ast.Node{node}
	if list, ok := node.(*ast.SequenceNode); ok {
		entries = list.Values
	}
	if len(entries) == 0 || yamltree.Text(entries[0]) == "" {
		return nil, yamltree.At(p.path, node, errors.New("the list is empty; leave the key out to broadcast to all nodes"))
	}
	return entries, nil
}

// format returns the text of a cluster's file. It has every key, so that a release with other defaults reads the same cluster.
func format(h header, c *Cluster) string {
	var out strings.Builder
	write := func(indent string, key *keys.Key) {
		fmt.Fprintf(&out, "%-38s # %s\n", indent+key.Name+": "+scenario.YAMLValue(key), key.Description())
	}
	out.WriteString("# A cluster of live hopcache nodes. Each needs this file and the secret.\n\n")
	for _, key := range keysOf(&h) {
		write("", key)
	}
	out.WriteString("\nsettings:\n")
	for _, key := range c.plan.LiveKeys() {
		if !scenario.DeclaresVariants(key.Name) || scenario.Declaration(c.plan.Protocol) != "" {
			write("  ", key)
		}
	}
	out.WriteString("\n# A node broadcasts to all others, unless it has neighbours: [NAME, ...] or interfaces: [wlan0, ...].\nnodes:\n")
	for _, m := range c.Members {
		fmt.Fprintf(&out, "  - {%s}\n", strings.Join(fieldsOf(m), ", "))
	}
	return out.String()
}

func fieldsOf(m Member) []string {
	fields := []string{"id: " + strconv.Itoa(m.ID)}
	unset := keysOf(&Member{})
	for i, key := range keysOf(&m) {
		if key.Text() != unset[i].Text() {
			fields = append(fields, key.Name+": "+scenario.YAMLValue(key))
		}
	}
	var neighbours, interfaces []string
	for _, id := range m.Neighbours {
		neighbours = append(neighbours, strconv.Itoa(id))
	}
	for _, name := range m.Interfaces {
		interfaces = append(interfaces, strconv.Quote(name))
	}
	if neighbours != nil {
		fields = append(fields, "neighbours: ["+strings.Join(neighbours, ", ")+"]")
	}
	if interfaces != nil {
		fields = append(fields, "interfaces: ["+strings.Join(interfaces, ", ")+"]")
	}
	return fields
}
