package keys

import "strings"

// Take takes those of one key out of assignments of the form KEY=VALUE, and returns their values in order.
func Take(assignments []string, name string) (values, rest []string) {
	for _, assignment := range assignments {
		key, value, assigns := strings.Cut(assignment, "=")
		if assigns && strings.EqualFold(strings.TrimSpace(key), name) {
			values = append(values, value)
		} else {
			rest = append(rest, assignment)
		}
	}
	return values, rest
}
