package report

import (
	"strings"

	"github.com/hopcache/hopcache/experiment/sweep"
	"github.com/hopcache/hopcache/internal/run/schemes"
)

// spelled returns a value as a scenario spells it, such as 5KB. A sweep's file has those of a group's keys in base units.
func spelled(key, value string) string {
	parts := strings.SplitN(key, ".", 3) // such as groups, rsu and cache.size
	if len(parts) < 3 || parts[0] != "groups" {
		return value
	}
	s, err := schemes.Defaults(nil)
	if err != nil || s.Set(parts[2], value) != nil {
		return value // a key that only groups have, or a value of the user's own
	}
	general, err := s.Key(parts[2])
	if err != nil {
		return value
	}
	return general.Text()
}

// spelledSettings is spelled for a text such as "ttl, groups.rsu.cache.size=5000".
func spelledSettings(text string) string {
	settings := strings.Split(text, ", ")
	for i, setting := range settings {
		key, value, isSetting := strings.Cut(setting, "=")
		if isSetting {
			settings[i] = key + "=" + spelled(key, value)
		}
	}
	return strings.Join(settings, ", ")
}

func spelledAxis(stored sweep.Axis) sweep.Axis {
	a := sweep.Axis{Key: stored.Key}
	for _, value := range stored.Values {
		if a.Key == "points" {
			value = spelledSettings(value)
		}
		a.Values = append(a.Values, spelled(a.Key, value))
	}
	for _, others := range stored.With {
		a.With = append(a.With, spelledSettings(others))
	}
	return a
}
