package scenario

import (
	"fmt"
	"slices"
)

func (p *Plan) checkFaults() error {
	p.Faults = slices.Clone(p.Faults) // the scenario keeps its own as they were written
	for i := range p.Faults {
		fault := &p.Faults[i]
		if err := p.findNodes(i+1, fault); err != nil {
			return err
		}
		if last := slices.Max(fault.Nodes); int(last) >= p.AllNodes() {
			return fmt.Errorf("faults: fault %d names node %d, but the ids end at %d", i+1, last, p.AllNodes()-1)
		}
		if err := p.checkVictims(i+1, fault); err != nil {
			return err
		}
		if fault.At >= p.Duration {
			p.warn("fault %d begins at %v, when duration (%v) is over", i+1, fault.At, p.Duration)
		}
	}
	if slices.ContainsFunc(p.Faults, func(f Fault) bool { return f.named != nil }) {
		p.identify("faults", p.identifyFaults)
	}
	return nil
}

// findNodes turns the ids of a movement file into the run's.
func (p *Plan) findNodes(number int, fault *Fault) error {
	if fault.named == nil && !p.Population.HasOwnIDs() {
		return nil
	}
	names := fault.named
	if names == nil {
		names = fault.Nodes.names()
	}
	nodes, doubt, err := p.Population.Plus(len(p.Backhaul.AccessPoints)).Find(names)
	if err != nil {
		return fmt.Errorf("faults: fault %d: %w", number, err)
	}
	if doubt != "" {
		p.warn("fault %d: %s", number, doubt)
	}
	fault.Nodes = nodeList(nodes).sorted()
	if !slices.Equal(fault.Nodes.names(), names) {
		fault.named = names
	}
	return nil
}

// checkVictims refuses to drain a node on mains power, and warns of a fault that waits for messages where none come.
func (p *Plan) checkVictims(number int, fault *Fault) error {
	for _, id := range fault.Nodes {
		if node := p.Node(id); fault.Kind == Drain && node.Mains {
			what := map[Part]string{Source: "a source", Caching: "in the group " + node.Group, AccessPoint: "an access point"}[node.Part]
			return fmt.Errorf("faults: fault %d drains node %d, but that is %s, which has mains power", number, id, what)
		}
	}
	byMessages := fault.Kind.OfMessages() || fault.When != ""
	if byMessages && p.Node(slices.Min(fault.Nodes)).Part == AccessPoint {
		p.warn("fault %d has no effect, as no message is from an access point or for one; name the sources or other nodes", number)
	}
	return nil
}

// identifyFaults gives out the faults with the run's ids, since the digest of a movement file has no names.
func (p *Plan) identifyFaults(put func(...uint64)) {
	for _, fault := range p.Faults {
		fault.named = nil
		for _, letter := range fault.YAML() {
			put(uint64(letter))
		}
	}
}
