package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/internal/run/narrate"
	"github.com/hopcache/hopcache/live"
)

// initFlags say where a cluster's nodes are.
type initFlags struct {
	nodes, port                  int
	addresses, interfaces, dumps []string
}

func (a *app) initCommand() *cobra.Command {
	var f initFlags
	cmd := &cobra.Command{
		Use:   "init DIR --nodes N",
		Short: "Write a live cluster's file, secret and stores",
		Long: "Write a live cluster's file, secret and stores.\n\n" +
			"Node 0 owns keys. Without --addresses, node i is at 127.0.0.1, on UDP port --port + i.",
		Example: "  " + a.name + " init demo --nodes 3\n" +
			"  " + a.name + " init fleet --addresses 10.0.0.1:7400,10.0.0.2:7400 --set consistency.level=delta",
		Args: oneFolder,
		RunE: func(cmd *cobra.Command, args []string) error {
			spec, err := f.spec(cmd)
			if err != nil {
				return err
			}
			spec.Settings, spec.Schemes, spec.Dumps = a.sets, a.extra, f.dumps
			cluster, err := live.Create(args[0], spec)
			if err != nil {
				return blameInput(err)
			}
			for _, warning := range cluster.Warnings() {
				a.log.Warn().Msg(warning)
			}
			a.introduce(args[0], cluster)
			return nil
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&f.nodes, "nodes", 0, "the number of nodes")
	flags.IntVar(&f.port, "port", live.DefaultPort, "the UDP port of node 0")
	flags.StringSliceVar(&f.addresses, "addresses", nil, "each node's UDP address, as `HOST:PORT,...`")
	flags.StringSliceVar(&f.interfaces, "interfaces", nil, "broadcast by multicast on the interfaces with these `NAMES`, not to each node in turn")
	flags.StringArrayVar(&a.sets, "set", nil, "choose the scheme, its parameters, the consistency or the cache, as `KEY=VALUE`; may be repeated")
	flags.StringArrayVar(&f.dumps, "from", nil, "begin with the keys and values in a `FILE` that dump has written; may be repeated")
	cmd.MarkFlagsMutuallyExclusive("port", "addresses")
	return cmd
}

func oneFolder(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return badInput("expected the cluster's folder, as in: %s", strings.TrimSuffix(cmd.UseLine(), " [flags]"))
	}
	return nil
}

func (f *initFlags) spec(cmd *cobra.Command) (live.Spec, error) {
	counted := cmd.Flags().Changed("nodes")
	switch {
	case f.addresses == nil && !counted:
		return live.Spec{}, badInput("give --nodes or --addresses")
	case f.addresses == nil && f.interfaces != nil:
		return live.Spec{}, badInput("--interfaces needs --addresses")
	case f.port < 1:
		return live.Spec{}, badInput("--port must be at least 1")
	case f.addresses == nil:
		return live.Spec{Nodes: f.nodes, Port: f.port}, nil
	case counted && f.nodes != len(f.addresses):
		return live.Spec{}, badInput("--nodes is %d, but --addresses lists %d", f.nodes, len(f.addresses))
	}
	members := make([]live.Member, len(f.addresses))
	for id, address := range f.addresses {
		members[id] = live.Member{Address: address, Owner: id == 0, Interfaces: f.interfaces}
	}
	return live.Spec{Members: members}, nil
}

func (a *app) introduce(dir string, cluster *live.Cluster) {
	fmt.Fprintf(a.stdout, "Wrote %s: %s under %s, whose promise is %s. Start each with its line:\n\n",
		dir, narrate.Count(len(cluster.Members), "node"), cluster.Scheme, cluster.Promise)
	for _, member := range cluster.Members {
		line := narrate.Command(a.name, "node", dir, "--id", fmt.Sprint(member.ID))
		if member.Owner {
			line += fmt.Sprintf("  # owns the keys /v1/%d/...", member.ID)
		}
		fmt.Fprintf(a.stdout, "  %s\n", line)
	}
}

// blameInput gives an error of package live the exit status of bad input, if that is its cause.
func blameInput(err error) error {
	if errors.Is(err, live.ErrConfig) || errors.Is(err, live.ErrNoNode) {
		return &experiment.InputError{Err: err}
	}
	return err
}
