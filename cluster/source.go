package cluster

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
)

// Source is a source's part in the backbone. It joins no cluster, but its hellos make sure that the
// backbone comes within its range.
type Source struct{ survey survey }

// StartSource makes a source take part in the backbone. Without one, the Source does nothing.
func StartSource(ctx *actors.Context, params *Params) *Source {
	s := &Source{survey{ctx: ctx, params: params}}
	if params.Backbone {
		s.survey.relay(true)
		ctx.Every(params.HelloInterval, s.sayHello)
	}
	return s
}

// Receive must be given the messages that the source's behaviour does not know.
func (s *Source) Receive(e actors.Envelope) {
	if m, ok := e.Message.(BackboneHello); ok {
		s.survey.note(e, peer{standing: m.standing(e.From)})
	}
}

func (s *Source) sayHello() {
	s.survey.relay(true) // again, for an access point that has restarted
	s.survey.forgetSilent()
	if ctx := s.survey.ctx; ctx.Online() {
		ctx.BroadcastTimed(SourceHello{s.survey.links()}, sim.InWindow)
	}
}
