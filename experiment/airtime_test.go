package experiment_test

import (
	"encoding/json"
	"testing"

	"github.com/hopcache/hopcache/experiment"
)

// The ideal radio adds 28 bytes to a packet, and sends everything at one rate.
func TestAirtimeOnTheIdealRadioIsBitsOverTheBitrate(t *testing.T) {
	for _, warmup := range []string{"warmup=0s", "warmup=10s"} {
		n := run(t, load(t, ideal, "routing=aodv", "radio.bitrate=1Mbps", "duration=30s", warmup)).Network

		frames := n.ControlTransmissions + n.DataTransmissions + n.RoutingTransmissions
		expectNear(t, "the airtime", *n.AirtimeSeconds, 8*float64(n.Bytes+28*int64(frames))/1e6, 1e-9)
	}
}

// The two differ only by the frames that are on the air as the measured time begins or ends.
func TestAirtimeIsTheEnergyOfSendingOverItsWatts(t *testing.T) {
	for _, radio := range []string{"radio.model=dcf", "radio.model=sinr"} {
		r := run(t, load(t, ideal, radio, "routing=aodv", "energy.model=states", "energy.send=2W", "duration=30s", "warmup=10s"))

		expectNear(t, "the airtime", *r.Network.AirtimeSeconds, r.Energy.ByState.Send/2, 0.01)
	}
}

func TestAResultOfAnEarlierReleaseHasNoAirtimeAndNotOneOfZero(t *testing.T) {
	var old experiment.Result
	err := json.Unmarshal([]byte(`{"format": 1, "network": {"bytes": 1000}}`), &old)
	if err != nil || old.Network.AirtimeSeconds != nil {
		t.Errorf("got %+v, %v", old.Network, err)
	}
}
