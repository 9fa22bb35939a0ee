package cli

import (
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/hopcache/hopcache/internal/run/narrate"
	"github.com/hopcache/hopcache/live"
)

func (a *app) dumpCommand() *cobra.Command {
	var idOrName string
	cmd := &cobra.Command{
		Use:   "dump DIR --id N",
		Short: "Print a live owner's keys and values, for init --from",
		Long: "Print a live owner's keys and values, for init --from.\n\n" +
			"They are of one instant. The node may be running, stopped, or refuse to start on its store.\n" +
			"From a damaged store it prints what can be read, and ends with status 1.",
		Example: "  " + a.name + " dump demo --id 0 > backup.jsonl\n" +
			"  " + a.name + " init demo2 --nodes 3 --from backup.jsonl",
		Args: oneFolder,
		RunE: func(_ *cobra.Command, args []string) error { return a.dump(args[0], idOrName) },
	}
	cmd.Flags().StringVar(&idOrName, "id", "", "the owner's id `N`, or its name")
	_ = cmd.MarkFlagRequired("id") // it was just defined
	return cmd
}

func (a *app) dump(dir, idOrName string) error {
	id, err := strconv.Atoi(idOrName)
	if err != nil { // only a name needs the cluster's file
		cluster, err := live.Load(dir, a.extra...)
		if err != nil {
			return blameInput(err)
		}
		member, err := cluster.Find(idOrName)
		if err != nil {
			return badInput("--id: %w", err)
		}
		id = member.ID
	}
	dumped, err := live.Dump(dir, id, a.stdout)
	switch {
	case err != nil:
		return blameInput(err)
	case dumped.Damaged:
		return fmt.Errorf("the store is damaged: the dump has the %s that could be read, and some may have an older value or have been deleted", narrate.Count(dumped.Keys, "key"))
	case dumped.Older:
		a.log.Warn().Msg("the store is an older copy, so later writes are missing")
	case dumped.Keys == 0:
		a.log.Warn().Msgf("this store of node %d has no keys; is the node an owner, and does it run on this machine?", id)
	}
	return nil
}
