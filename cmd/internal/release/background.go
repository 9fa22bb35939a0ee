package main

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// patience bounds every wait for a process.
const patience = time.Minute

// process is a command that runs beside the guard.
type process struct {
	cmd       *exec.Cmd
	complaint strings.Builder
}

func (p program) start(args ...string) (*process, error) {
	started := &process{cmd: exec.Command(filepath.Join(p.folder, "hopcache"), args...)}
	started.cmd.Dir, started.cmd.Stderr = p.folder, &started.complaint
	return started, started.cmd.Start()
}

// wait returns the process's own error, and kills one that does not end.
func (p *process) wait() error {
	timer := time.AfterFunc(patience, func() { _ = p.cmd.Process.Kill() }) // it may just have ended
	defer timer.Stop()
	err := p.cmd.Wait()
	if err != nil {
		return fmt.Errorf("%s: %w: %s", p.cmd.Args[1], err, strings.TrimSpace(p.complaint.String()))
	}
	return nil
}

// stop ends the process as Ctrl-C would. It does nothing if that has been waited for.
func (p *process) stop() {
	if p.cmd.ProcessState == nil {
		_ = p.cmd.Process.Signal(os.Interrupt) // wait ends it in any case
		_ = p.wait()                           // an interrupted command may report that
	}
}

// freeAddresses returns addresses on loopback whose ports are free for both TCP and UDP.
func freeAddresses(n int) (addresses []string, err error) {
	for range 100 {
		tcp, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			return nil, err
		}
		defer func() { _ = tcp.Close() }() // only now, so that the ports differ
		udp, err := net.ListenPacket("udp", tcp.Addr().String())
		if err != nil {
			continue
		}
		addresses = append(addresses, tcp.Addr().String())
		if err := udp.Close(); err != nil || len(addresses) == n {
			return addresses, err
		}
	}
	return nil, errors.New("found no free ports")
}
