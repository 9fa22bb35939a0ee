package keys

import "strings"

// Condition must hold for a key to have an effect. The tag when lists them, separated by semicolons,
// in three forms:
//
//	radio.model=dcf|sinr   that key has one of these values
//	mobility.speed!=0      it has none of them
//	evictions              a fact that the reader of the tag knows by this name
type Condition struct {
	// Subject names the key or the fact.
	Subject string
	// Values is nil for a fact.
	Values  []string
	Negated bool
	// Else is the tag else beside the tag when: why the key has no effect otherwise. It may be empty.
	Else string
}

// Conditions returns those of the key's sections, and then its own.
func (k *Key) Conditions() (all []Condition) {
	for _, tag := range k.tags() {
		when := tag.Get("when")
		if when == "" {
			continue
		}
		for text := range strings.SplitSeq(when, ";") {
			subject, values, compares := strings.Cut(text, "=")
			subject, negated := strings.CutSuffix(subject, "!")
			c := Condition{Subject: strings.TrimSpace(subject), Negated: negated, Else: tag.Get("else")}
			if compares {
				c.Values = strings.Split(values, "|")
			}
			all = append(all, c)
		}
	}
	return all
}

// HoldsFor compares the key that is the condition's subject. It is an error if that cannot take one of the values.
func (c Condition) HoldsFor(subject *Key) (bool, error) {
	listed := false
	for _, text := range c.Values {
		value, err := subject.With(text)
		if err != nil {
			return false, err
		}
		listed = listed || value.Equal(subject)
	}
	return listed != c.Negated, nil
}
