package cli

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/hopcache/hopcache/experiment/sweep"
)

// statusLine shows a sweep's progress: in place on a terminal, and now and then in a log. Whatever
// else is written through it appears above the line.
type statusLine struct {
	out         io.Writer
	terminal    bool
	withWorkers bool
	onSlurm     bool

	mutex sync.Mutex
	last  time.Time
	pause time.Duration // from last to the next line
}

const (
	eraseLine    = "\r\x1b[K"
	redraw       = 100 * time.Millisecond
	longestPause = time.Minute
)

func newStatusLine(out io.Writer, withWorkers bool) *statusLine {
	return &statusLine{out: out, terminal: isTerminal(out), withWorkers: withWorkers}
}

func (l *statusLine) Write(text []byte) (int, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.terminal {
		fmt.Fprint(l.out, eraseLine)
	}
	return l.out.Write(text)
}

func (l *statusLine) clear() { _, _ = l.Write(nil) } // a line that stays is no reason to stop

func (l *statusLine) shown() bool { return !l.last.IsZero() }

func (l *statusLine) show(p sweep.Progress) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	now := time.Now() //nolint:forbidigo // only the line sees it
	if now.Sub(l.last) < l.pause {
		return
	}
	if l.last = now; l.terminal {
		l.pause = redraw
		fmt.Fprint(l.out, eraseLine+l.describe(p))
		return
	}
	l.pause = min(max(2*l.pause, time.Second), longestPause)
	fmt.Fprintln(l.out, l.describe(p))
}

func (l *statusLine) describe(p sweep.Progress) string {
	settled := p.Earlier + p.Done + p.Failed
	text := fmt.Sprintf("%d of %d runs (%d%%)", settled, p.Total, 100*settled/p.Total)
	if p.Failed > 0 {
		text += fmt.Sprintf(", %d failed", p.Failed)
	}
	if l.withWorkers {
		text += fmt.Sprintf(", workers: %d, jobs: %d", p.Workers, p.Jobs)
	}
	if l.onSlurm {
		text += fmt.Sprintf(", tasks: %d running, %d waiting", p.Jobs, p.Waiting)
	}
	if p.Left > 0 && p.Jobs > 0 {
		text += fmt.Sprintf(", about %v left", max(p.Left.Round(time.Second), time.Second))
	}
	return text
}
