package experiment

// ExtensionInfo describes what the program has registered with package extend.
type ExtensionInfo struct {
	// Kind is admission, election, eviction, lifetime, movement or observer.
	Kind    string `json:"kind"`
	Name    string `json:"name"`
	Summary string `json:"summary"`
	// Key is the scenario key that chooses it. An observer has none, since it sees every run.
	Key        string      `json:"key,omitempty"`
	Parameters []Parameter `json:"parameters"`
}

// Extensions describes those that the scenario knows, with its values of their parameters.
func (s *Scenario) Extensions() []ExtensionInfo {
	infos := []ExtensionInfo{}
	for _, e := range s.keys.Extensions() {
		infos = append(infos, ExtensionInfo{string(e.Kind), e.Name, e.Summary, e.Kind.Key(), parametersOf(e.Keys)})
	}
	return infos
}
