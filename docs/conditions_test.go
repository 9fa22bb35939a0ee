package docs_test

import (
	"os"
	"strings"
	"testing"
)

// A comparison with another simulator misleads unless its page names these conditions.
func TestComparisonsWithOtherSimulatorsNameTheirConditions(t *testing.T) {
	for page, conditions := range map[string][]string{
		"validation.md":  {"payload by 16 bytes", "500 packets and 500 ms", "queue discipline", "fills the ARP"},
		"performance.md": {"without its start", "until the last query times out"},
	} {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		oneLine := strings.Join(strings.Fields(string(text)), " ")
		for _, condition := range conditions {
			if !strings.Contains(oneLine, condition) {
				t.Errorf("%s does not say %q", page, condition)
			}
		}
	}
}
