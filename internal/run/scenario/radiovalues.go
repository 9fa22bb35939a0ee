package scenario

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/textfile"
)

// RTSThreshold is a number of bytes, or never.
type RTSThreshold int

const neverRTS RTSThreshold = math.MaxInt

// UnmarshalText reads a size, or never.
func (t *RTSThreshold) UnmarshalText(text []byte) error {
	if strings.EqualFold(string(text), neverRTS.String()) {
		*t = neverRTS
		return nil
	}
	bytes, err := keys.Size(string(text))
	if err != nil {
		return fmt.Errorf("%w; it can also be never", err)
	}
	*t = RTSThreshold(bytes)
	return nil
}

func (t RTSThreshold) String() string {
	if t == neverRTS {
		return "never"
	}
	return strconv.Itoa(int(t))
}

// Power is a sender's power. The zero value is auto.
type Power struct {
	dBm   float64
	fixed bool
}

// UnmarshalText reads dBm, or auto.
func (p *Power) UnmarshalText(text []byte) error {
	const most = 100
	lower := strings.ToLower(string(text))
	if lower == auto {
		*p = Power{}
		return nil
	}
	dBm, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(lower, "dbm")), 64)
	if err != nil || math.IsNaN(dBm) || math.Abs(dBm) > most {
		return fmt.Errorf("expected auto, or a power from -%d to %d dBm such as 20dBm, not %s", most, most, textfile.Quote(string(text)))
	}
	*p = Power{dBm, true}
	return nil
}

func (p Power) String() string {
	if !p.fixed {
		return auto
	}
	return strconv.FormatFloat(p.dBm, 'f', -1, 64)
}
