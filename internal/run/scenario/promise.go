package scenario

import (
	"time"

	"github.com/hopcache/hopcache/consistency"
)

// StalenessBound returns how stale an answer may be, if the scheme promises that of each single one.
func (p *Plan) StalenessBound() (bound time.Duration, bounded bool) {
	switch p.Protocol.Promise(p.Requirement()) {
	case consistency.PromiseStrong:
		return 0, true
	case consistency.PromiseDelta:
		return p.Consistency.Delta, true
	default:
		return 0, false
	}
}
