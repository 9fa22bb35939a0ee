package scenario

import (
	"fmt"

	"github.com/hopcache/hopcache/internal/textfile"
	"github.com/hopcache/hopcache/internal/traffic"
)

func (p *Plan) readFlows() error {
	if p.Traffic.File == "" {
		return nil
	}
	file := textfile.At(string(p.Traffic.File))
	flows, err := traffic.Read(file, p.Nodes)
	if err != nil {
		return fmt.Errorf("traffic.file: %w", err)
	}
	p.Flows, p.digests["traffic.file"] = flows, file.Digest
	packets := 0.0
	for _, flow := range flows {
		packets += max(0, min(flow.Stop, p.Duration)-flow.Start).Seconds() / flow.Interval.Seconds()
	}
	if packets == 0 {
		p.warn("%s has no flow that starts before duration (%v) is over", file.Path, p.Duration)
	}
	return p.checkEvents("traffic.file", packets)
}
