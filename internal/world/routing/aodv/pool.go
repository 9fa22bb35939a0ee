package aodv

// pool holds values for tables that grow and shrink. Those keep only the values' places, so they
// move and waste little.
type pool[T any] struct {
	blocks []*[poolBlock]T
	used   place
	free   []place
}

// place names a value in a pool.
type place uint32

const poolBlock = 256

func (p *pool[T]) at(i place) *T { return &p.blocks[i/poolBlock][i%poolBlock] }

// take returns the place of a zero value.
func (p *pool[T]) take() place {
	if last := len(p.free) - 1; last >= 0 {
		i := p.free[last]
		p.free = p.free[:last]
		return i
	}
	if p.used%poolBlock == 0 {
		p.blocks = append(p.blocks, new([poolBlock]T))
	}
	p.used++
	return p.used - 1
}

func (p *pool[T]) release(i place) {
	var zero T
	*p.at(i) = zero
	p.free = append(p.free, i)
}
