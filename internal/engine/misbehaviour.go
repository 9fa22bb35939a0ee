package engine

// scheduleMisbehaviour marks the last nodes as selfish.
func (w *World) scheduleMisbehaviour() {
	for i := range w.plan.Misbehaviour.Selfish {
		w.nodes[len(w.nodes)-1-i].conduct = selfish
	}
}

// conduct is how a node treats the others.
type conduct uint8

const (
	honest conduct = iota
	selfish
)
