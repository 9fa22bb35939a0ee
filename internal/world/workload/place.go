package workload

import (
	"slices"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/portable"
)

// place gives each read a node. It draws nothing, so that every seed replays the same requests.
func (r *reader) place() {
	var nodes []sim.NodeID // of the clients
	if r.hasClients {
		nodes = r.identify()
	}
	r.ByID = nodes != nil
	askers := r.askers()
	place := placer{askers: askers, present: r.Population.Attendance(askers)}
	if r.hasClients && !r.ByID {
		place.nodeOf = slices.Repeat([]sim.NodeID{sim.Nobody}, len(r.clients))
	}
	for i := range r.Requests {
		request := &r.Requests[i]
		place.present.Advance(request.At)
		switch {
		case request.IsWrite():
		case r.ByID:
			request.Node = place.named(nodes[request.Node])
		case r.hasClients:
			request.Node = place.forClient(int(request.Node))
		default:
			request.Node = place.anyone(i)
		}
	}
}

// identify returns the node that each client stands for, or nil if the clients are not ids of nodes.
func (r *reader) identify() []sim.NodeID {
	clients := make([]string, len(r.clients))
	for name, client := range r.clients {
		clients[client] = name
	}
	inFile, strangers := mobility.FindAll(clients, r.Population.InFile)
	inRun, others := mobility.FindAll(clients, r.Population.InRun)
	bySource := slices.ContainsFunc(inRun, func(id sim.NodeID) bool { return int(id) < r.Sources })
	const dealt = "so all its clients are dealt out to the nodes in turn"
	switch {
	case len(clients) == 0:
	case len(strangers) == 0 && r.Population.HasOwnIDs():
		if len(others) == 0 && !slices.Equal(inFile, inRun) {
			r.warn("the clients of workload.file are taken for the ids in mobility.file, which are not the run's: %s", r.Population.Contrast(clients))
		}
		return inFile
	case len(others) == 0 && !bySource:
		if contrast := r.Population.Contrast(clients); contrast != "" {
			r.warn("the clients of workload.file are taken for the run's ids, as mobility.file has no node %s: %s", textfile.Quote(strangers[0]), contrast)
		}
		return inRun
	case len(others) == 0:
		r.warn("workload.file has reads by the id of a source, which issues no queries, " + dealt)
	case len(strangers) < len(clients) && r.Population.HasOwnIDs():
		r.warn("workload.file has %s that mobility.file lacks, such as %s, "+dealt, textfile.Count(len(strangers), "client"), textfile.Quote(strangers[0]))
	case len(others) < len(clients):
		r.warn("workload.file has %s beside the nodes' ids from 0 to %d, such as %s, "+dealt,
			textfile.Count(len(others), "client"), r.Population.Nodes-1, textfile.Quote(others[0]))
	}
	return nil
}

// placer finds nodes for reads, in the order of time.
type placer struct {
	askers  []sim.NodeID // in order
	present *mobility.Attendance
	nodeOf  []sim.NodeID // of the clients; Nobody before a client's first read
	turns   int
}

func (p *placer) named(node sim.NodeID) sim.NodeID {
	_, asks := slices.BinarySearch(p.askers, node)
	switch {
	case !asks:
		return Unfit
	case !p.present.Has(node):
		return Absent
	}
	return node
}

// forClient keeps a client with one node for as long as that is there.
func (p *placer) forClient(client int) sim.NodeID {
	if p.nodeOf[client] == sim.Nobody {
		p.nodeOf[client] = p.askers[p.turns%len(p.askers)]
		p.turns++
	}
	node := p.orPresent(p.nodeOf[client], uint64(client))
	if node != Absent {
		p.nodeOf[client] = node
	}
	return node
}

func (p *placer) anyone(position int) sim.NodeID {
	hash := portable.Mix(uint64(position))
	return p.orPresent(p.askers[hash%uint64(len(p.askers))], hash)
}

// orPresent returns the node if it is there, and otherwise one that is.
func (p *placer) orPresent(node sim.NodeID, salt uint64) sim.NodeID {
	if p.present.Has(node) {
		return node
	}
	others := p.present.Nodes()
	if len(others) == 0 {
		return Absent
	}
	return others[portable.Mix(salt)%uint64(len(others))]
}
