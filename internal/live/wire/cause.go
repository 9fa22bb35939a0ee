package wire

// Cause is why a datagram was dropped.
type Cause string

// The causes. Explanations has the meaning of each.
const (
	Foreign         Cause = "foreign"
	OtherFormat     Cause = "format"
	Mangled         Cause = "mangled"
	OtherCluster    Cause = "cluster"
	OtherParameters Cause = "parameters"
	OtherSecret     Cause = "secret"
	UnknownSender   Cause = "unknown_sender"
	Twin            Cause = "twin"
	Misaddressed    Cause = "misaddressed"
	Replayed        Cause = "replayed"
	BeforeStart     Cause = "before_start"
	FromTheFuture   Cause = "clock_ahead"
	TooOld          Cause = "too_old"
	RestoredStore   Cause = "restored_store"
	Malformed       Cause = "malformed"
	Incomplete      Cause = "incomplete"
	Repeat          Cause = "repeat"
	Overload        Cause = "overload"
	Down            Cause = "down"
	TooLarge        Cause = "too_large"
	Unsent          Cause = "unsent"
	NoDevice        Cause = "no_device"
)

// Explanations has every cause, with a sentence for the log.
var Explanations = map[Cause]string{
	Foreign:         "it is not hopcache's",
	OtherFormat:     "its sender has another version of the wire format",
	Mangled:         "it was changed or cut on the way",
	OtherCluster:    "its sender has another cluster id",
	OtherParameters: "its sender has another scheme, other parameters or other messages",
	OtherSecret:     "its sender has another secret",
	UnknownSender:   "its sender is not in the cluster's file",
	Twin:            "it has this node's id, but comes from another process",
	Misaddressed:    "it is for another node",
	Replayed:        "it has arrived before",
	BeforeStart:     "it was sent before this node started, and may be a replay",
	FromTheFuture:   "its sender's clock is more than epsilon ahead of this node's",
	TooOld:          "it was long on the way, or its sender's clock is far behind this node's",
	RestoredStore:   "its sender runs on an older copy of its store",
	Malformed:       "it is sealed well, but its content is not valid",
	Incomplete:      "other parts of its message never came, or could not be sent in time",
	Repeat:          "it is this node's own broadcast, or a flood that has been here",
	Overload:        "a table of this node is full",
	Down:            "the device that it is for is not running",
	TooLarge:        "its message is over 1 MiB, and was not sent",
	Unsent:          "the system would not send it",
	NoDevice:        "the scheme sent it to a device that the cluster lacks; live nodes number items and devices otherwise than a scenario",
}
