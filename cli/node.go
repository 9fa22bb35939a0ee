package cli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"strings"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/hopcache/hopcache/cli/internal/httpapi"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/live"
)

// tokenVariable may hold the token. No flag does, since every user of a machine can read a command line.
const tokenVariable = "HOPCACHE_TOKEN"

type nodeFlags struct {
	id, http, tokenFile string
	newStore            bool
	access              httpapi.Access
}

func (a *app) nodeCommand() *cobra.Command {
	var f nodeFlags
	cmd := &cobra.Command{
		Use:   "node DIR --id N",
		Short: "Run one live node, and serve its keys over HTTP",
		Long: "Run one live node, and serve its keys over HTTP.\n\n" +
			"It answers GET, HEAD, PUT and DELETE at /v1/OWNER/NAME, and has /status and /metrics.\n" +
			"An address other than loopback needs a token, from --token-file or " + tokenVariable + ".",
		Example: "  " + a.name + " node demo --id 0\n" +
			"  " + a.name + " node fleet --id 1 --http 10.0.0.2:8080 --token-file token",
		Args: oneFolder,
		RunE: func(cmd *cobra.Command, args []string) error { return a.runNode(cmd.Context(), args[0], f) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.id, "id", "", "the node's id `N`, or its name")
	flags.StringVar(&f.http, "http", "", "serve at `HOST:PORT`; by default at 127.0.0.1, with the number of the node's UDP port")
	flags.StringVar(&f.tokenFile, "token-file", "", "serve only clients that send the token in `FILE`")
	flags.StringSliceVar(&f.access.Hosts, "allow-host", nil, "further `NAMES` by which clients may call the node")
	flags.IntVar(&f.access.ReadRate, "read-rate", httpapi.DefaultReadRate, "reads a second, beyond which they are refused")
	flags.IntVar(&f.access.WriteRate, "write-rate", httpapi.DefaultWriteRate, "the same for writes; 0 refuses all")
	flags.BoolVar(&f.newStore, "new-store", false, "make an empty store, for an added owner that has never owned keys in this cluster")
	_ = cmd.MarkFlagRequired("id") // it was just defined
	return cmd
}

func (a *app) runNode(ctx context.Context, dir string, f nodeFlags) error {
	cluster, err := live.Load(dir, a.extra...)
	if err != nil {
		return blameInput(err)
	}
	member, err := cluster.Find(f.id)
	if err != nil {
		return badInput("--id: %w", err)
	}
	server, err := f.listen(member)
	if err != nil {
		return err
	}
	defer server.Close()
	log := a.log.Hook(zerolog.HookFunc(addTime)).With().Int("node", member.ID).Logger()
	node, err := live.Open(dir, member.ID, live.Options{Schemes: a.extra, Log: log, NewStore: f.newStore})
	if err != nil {
		return blameInput(err)
	}
	a.windsDown.Store(true)
	fmt.Fprintf(a.stdout, "node %d serves %s, and meets its peers at UDP %s\n", member.ID, server.URL(), member.Address)
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	go func() {
		<-node.Done()
		stop()
	}()
	served := server.Serve(ctx, node, log)
	stopped := node.Err()
	return errors.Join(served, stopped, node.Close())
}

// addTime is for a command that runs for days. The others log no time.
func addTime(e *zerolog.Event, _ zerolog.Level, _ string) {
	e.Str("t", time.Now().Format(time.RFC3339)) //nolint:forbidigo // a live node runs on the wall clock
}

func (f nodeFlags) listen(member live.Member) (*httpapi.Server, error) {
	if f.access.ReadRate < 1 || f.access.WriteRate < 0 {
		return nil, badInput("--read-rate must be at least 1, and --write-rate at least 0")
	}
	token, err := readToken(f.tokenFile)
	if err != nil {
		return nil, err
	}
	f.access.Token = token
	if f.http == "" {
		_, port, _ := net.SplitHostPort(member.Address) // Load has checked it
		f.http = net.JoinHostPort("127.0.0.1", port)
	}
	server, err := httpapi.Listen(f.http, f.access)
	switch {
	case errors.Is(err, httpapi.ErrNoToken):
		return nil, badInput("--http %s: %w; give --token-file or set %s", f.http, err, tokenVariable)
	case errors.Is(err, httpapi.ErrAddress):
		return nil, badInput("--http %s: %w", f.http, err)
	case err != nil:
		return nil, fmt.Errorf("%w; --http chooses another address", err)
	}
	return server, nil
}

// readToken returns "" if the user gives none.
func readToken(path string) (string, error) {
	const shortest, longest = 16, 1024
	source, text := tokenVariable, os.Getenv(tokenVariable)
	if path == "" && text == "" {
		return "", nil
	}
	if path != "" {
		content, err := textfile.At(path).Text(longest)
		if err != nil {
			return "", badInput("--token-file: %w", err)
		}
		source, text = path, content
	}
	words := strings.Fields(text)
	if len(words) != 1 || len(words[0]) < shortest || len(words[0]) > longest {
		return "", badInput("%s does not hold a token, which is one word of %d to %d characters", source, shortest, longest)
	}
	return words[0], nil
}
