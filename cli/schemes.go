package cli

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/hopcache/hopcache/experiment"
)

func (a *app) schemesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "schemes",
		Short: "List the schemes with their promise and parameters",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			s, err := a.load(nil)
			if err != nil {
				return err
			}
			return a.print(schemeList(s.Schemes()))
		},
	}
	a.addJSONFlag(cmd)
	return cmd
}

type schemeList []experiment.SchemeInfo

func (l schemeList) String() string {
	var out strings.Builder
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	for i, scheme := range l {
		if i > 0 {
			fmt.Fprintln(table)
		}
		fmt.Fprintf(table, "%s: %s\n  promise by default: %s\n", scheme.Name, scheme.Summary, scheme.Promise)
		for _, p := range scheme.Parameters {
			fmt.Fprintf(table, "  %s\t%s\t%s\n", p.Key, p.Value, p.Help)
		}
	}
	_ = table.Flush() // a strings.Builder accepts every write
	return out.String()
}
