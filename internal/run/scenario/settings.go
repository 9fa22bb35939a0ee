package scenario

import (
	"sync"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/world/movefile"
	"github.com/hopcache/hopcache/internal/world/workload"
)

// Settings are the keys that belong to no scheme. The defaults are Table 2 of the APPC paper, and ours where it has none.
type Settings struct {
	Scheme   string        `key:"scheme" default:"appc" scope:"live" help:"The caching scheme; hopcache schemes lists them"`
	Variants Variants      `key:"variants" scope:"live" help:"Schemes under new names with other parameters, such as {patient: {scheme: appc, ttl_min: 15s}}"`
	Seed     int64         `key:"seed" default:"1" help:"Seed of all random numbers; equal seeds give equal movement, queries, updates and churn under every scheme"`
	Duration time.Duration `key:"duration" default:"100s" min:"1ms" help:"Queries are issued until this time; those still open then run on to an answer or their timeout"`
	Warmup   time.Duration `key:"warmup" help:"Nothing before this time is counted"`
	Nodes    int           `key:"nodes" default:"50" min:"1" max:"1000000" help:"Number of nodes, with sources and groups but without access points; a movement file or the groups set it, unless you do"`

	Area struct {
		Width  float64 `key:"width" default:"1000" unit:"m" min:"1" max:"1e13" help:"Width of the area in metres; a movement file sets it, unless you do"`
		Height float64 `key:"height" default:"1000" unit:"m" min:"1" max:"1e13" help:"Height of the area in metres; a movement file sets it, unless you do"`
	} `key:"area" scope:"group"`

	Mobility struct {
		Model string        `key:"model" default:"waypoint" oneof:"waypoint static gauss-markov group manhattan highway" extend:"movement" when:"file=" help:"How nodes move, unless there is a movement file"`
		Speed keys.Range    `key:"speed" default:"5" unit:"m/s" max:"10000" when:"file=; model!=static" help:"Speed in m/s, or a uniform range such as [1, 5]; except under gauss-markov, a range must start above 0"`
		Pause time.Duration `key:"pause" when:"file=; model!=static|gauss-markov|highway; speed!=0" help:"How long a node rests at each waypoint or crossing"`
		File  keys.Path     `key:"file" scope:"run" help:"A movement file, or a folder or pattern of them, from ns-2, BonnMotion, The ONE, SUMO, GPS tracks or a table; it replaces the model"`

		Sources nameList    `key:"sources" scope:"run" help:"The sources, by their ids in the movement file, such as [rsu]; it sets workload.sources; if empty, the file's first nodes"`
		Start   stamp.Start `key:"start" when:"file!=" scope:"run" help:"The time or date in the movement file that is the run's time 0"`

		Columns    movefile.Columns `key:"columns" when:"file!=" scope:"run" help:"The columns of a table of positions, by name or number, such as {time: ts, id: 2, lat: 4, lon: 3}"`
		TimeUnit   time.Duration    `key:"time_unit" when:"file!=" scope:"run" help:"The unit of bare numbers in that table's time column; 0 for the header's unit, or else what the rows suggest"`
		TimeFormat stamp.Format     `key:"time_format" default:"auto" oneof:"auto day-first month-first year-first packed" when:"file!=" scope:"run" help:"How the table's times are written, if its rows leave that open; packed is hhmmss or yyyymmddhhmmss"`

		GaussMarkov struct {
			Alpha            float64       `key:"alpha" default:"0.75" max:"1" help:"α: how much of its speed and heading a node keeps from step to step; 0 is nothing, and 1 a straight line"`
			Step             time.Duration `key:"step" default:"1s" min:"1ms" help:"Time between changes of speed and heading"`
			SpeedDeviation   float64       `key:"speed_deviation" default:"1" unit:"m/s" max:"10000" help:"Standard deviation of a node's speed, in m/s"`
			HeadingDeviation float64       `key:"heading_deviation" default:"30" max:"360" help:"Standard deviation of a node's heading, in degrees"`
		} `key:"gauss_markov" when:"file=; model=gauss-markov; speed!=0"`

		Group struct {
			Size   int     `key:"size" default:"5" min:"1" max:"1000000" help:"Under the model group: the number of nodes, with consecutive ids, that move together"`
			Radius float64 `key:"radius" default:"100" unit:"m" min:"1" max:"1e9" help:"Metres within which those nodes stay of their group's centre"`
			Drift  float64 `key:"drift" default:"1" unit:"m/s" max:"10000" help:"Their speed relative to that centre, in m/s"`
		} `key:"group" when:"file=; model=group"`

		Manhattan struct {
			Block float64 `key:"block" default:"200" unit:"m" min:"1" max:"1e9" help:"Metres between streets; it is stretched so that streets run along all edges of the area"`
		} `key:"manhattan" when:"file=; model=manhattan"`

		Highway struct {
			Lanes int `key:"lanes" default:"2" min:"1" max:"100" help:"Number of lanes in each direction, each 4 m wide"`
		} `key:"highway" when:"file=; model=highway"`
	} `key:"mobility" scope:"group"`

	Radio struct {
		Model   string  `key:"model" default:"dcf" oneof:"dcf sinr ideal" help:"dcf is IEEE 802.11 as in ns-2; sinr is 802.11 with fading and interference, as in ns-3; ideal has no waiting and no collisions"`
		Range   float64 `key:"range" default:"250" unit:"m" min:"1" max:"1e9" help:"Metres within which a frame can be received; under sinr, the distance at which the mean power falls to -82 dBm"`
		Bitrate float64 `key:"bitrate" default:"2Mbps" unit:"bps" min:"100" max:"1e12" help:"Bit rate of unicast data; under sinr it must be a rate of the standard, and defaults to 6Mbps on 802.11a, g and p"`
		Loss    float64 `key:"loss" max:"1" help:"Chance that one receiver misses one frame"`

		PowerSave      string        `key:"power_save" default:"off" oneof:"off standard early" help:"Whether radios sleep between common windows; after an announcement they stay awake for the whole interval (standard), or until the frames have come (early)"`
		BeaconInterval time.Duration `key:"beacon_interval" default:"200ms" min:"1ms" max:"1m" when:"power_save!=off" help:"Under power save: time from the start of one window to that of the next"`
		Window         time.Duration `key:"window" default:"40ms" min:"100us" when:"power_save!=off" help:"Under power save: length of the window in which all radios are awake, and frames are announced"`
	} `key:"radio"`
	SINR SINR `key:"radio" when:"radio.model=sinr"`

	Routing string `key:"routing" default:"aodv" oneof:"aodv olsr ideal" help:"aodv searches for a route when it needs one; olsr keeps routes to all nodes; ideal takes the fewest hops at no cost"`

	AODV struct {
		Variant   string `key:"variant" default:"ns2" oneof:"ns2 rfc local" help:"ns2 is as in ns-2, rfc as in RFC 3561, and local has small searches for large networks; workload.nearest_sources sets local, unless you set this key"`
		FirstRing int    `key:"first_ring" default:"30" former:"5" min:"1" max:"30" help:"Under the variant ns2: how many hops the first search for a destination travels; ns-2 uses 30"`

		RouteLifetime time.Duration `key:"route_lifetime" max:"24h" help:"How long a route lives after its last use; 0 for the usual 10s"`
	} `key:"aodv" when:"routing=aodv"`

	OLSR struct {
		Variant string `key:"variant" default:"rfc" former:"ns3" oneof:"rfc ns3" help:"The timing of messages: rfc is as in RFC 3626; under ns3 all nodes write theirs at the same instants, and so send far fewer packets"`
	} `key:"olsr" when:"routing=olsr"`

	Energy struct {
		Initial     keys.Range `key:"initial" default:"500..1000" unit:"J" min:"1nJ" scope:"group" help:"Charge of a battery, or a uniform range; a node dies when it is empty; sources have mains power"`
		Electronics float64    `key:"electronics" default:"50nJ" unit:"J" max:"1" when:"model=radio" help:"Under the model radio: E_ele, the energy for each bit sent or received"`
		Amplifier   float64    `key:"amplifier" default:"100pJ" unit:"J" max:"1" when:"model=radio" help:"Under the model radio: ε_amp, the energy for each bit sent and each square metre of distance"`

		// The default watts are those of ns-3.
		Model   string  `key:"model" default:"radio" oneof:"radio states" help:"radio charges joules for each bit, as the APPC paper does; states charges watts by the radio's state, as ns-2 and ns-3 do"`
		Send    float64 `key:"send" default:"1.14W" unit:"W" max:"1e6" when:"model=states" help:"Under the model states: watts while sending"`
		Receive float64 `key:"receive" default:"0.939W" unit:"W" max:"1e6" when:"model=states" help:"Under the model states: watts while receiving"`
		Idle    float64 `key:"idle" default:"0.819W" unit:"W" max:"1e6" when:"model=states" help:"Under the model states: watts while the radio is on, but neither sends nor receives"`
		Sleep   float64 `key:"sleep" default:"0.099W" unit:"W" max:"1e6" when:"model=states; radio.power_save!=off" help:"Under the model states: watts while power save lets the radio sleep"`
	} `key:"energy"`

	Workload struct {
		Items          int           `key:"items" default:"20" min:"1" max:"10000000" help:"Number of items, of which item 0 is the most popular; a request file sets it"`
		ItemSize       keys.Range    `key:"item_size" default:"500B" unit:"B" min:"1" max:"1GB" help:"Size of an item, or a uniform range from which each item draws once; sizes in a request file go first"`
		Sources        int           `key:"sources" default:"1" min:"1" max:"1000000" help:"Number of sources, which take the first ids and issue no queries; item i belongs to source i modulo this number"`
		NearestSources int           `key:"nearest_sources" scope:"group" help:"If k > 0, a node asks only for items of the k sources nearest to it at the start"`
		Zipf           float64       `key:"zipf" default:"0.8" max:"100" when:"file=; items!=1; query_interval!=0" scope:"group" help:"Exponent of the Zipf law for the popularity of items; 0 makes all equally popular"`
		QueryInterval  time.Duration `key:"query_interval" default:"5s" scope:"group" help:"Mean time between the queries of one node, which form a Poisson process; 0 for no queries"`
		UpdateInterval time.Duration `key:"update_interval" default:"20s" help:"Mean time between the updates of one item; 0 for no updates"`
		Updates        string        `key:"updates" default:"poisson" oneof:"poisson periodic" when:"update_interval!=0" else:"no updates are generated" help:"Whether an item's updates come at random times, or at a fixed period with a random phase"`
		Timeout        time.Duration `key:"timeout" default:"5s" min:"1ms" scope:"live" help:"A query that has no answer after this time has failed"`
		Retry          time.Duration `key:"retry" default:"500ms" min:"1ms" scope:"live" help:"Wait before an unanswered message is first sent again; later waits are longer"`

		PrefetchInterval time.Duration `key:"prefetch_interval" when:"file=" help:"Mean time between the prefetches of a node that has queries, which are drawn as its queries are, but not counted; 0 for none"`
		Peek             bool          `key:"peek" help:"Adds a query wherever a valid copy would break a strong or delta promise if it were served; check sets it, and it biases the figures"`

		Drift struct {
			Every time.Duration `key:"every" help:"Time between changes of popularity; 0 for none"`
			Items int           `key:"items" default:"1" min:"1" max:"10000000" when:"every!=0" help:"How many random items then jump to the top of the order of popularity"`
		} `key:"drift" when:"file="`

		File     keys.Path        `key:"file" help:"A request file: reads and writes as a table, a server's log or a list of keys; it replaces the generated ones"`
		Columns  workload.Columns `key:"columns" when:"file!=" help:"The request file's columns, if its header is unusual or missing, such as {time: ts, key: 3}"`
		TimeUnit time.Duration    `key:"time_unit" when:"file!=" help:"The unit of bare numbers in the request file's time column; 0 for the header's unit, or else what the rows suggest"`

		TimeFormat stamp.Format `key:"time_format" default:"auto" oneof:"auto day-first month-first year-first packed" when:"file!=" help:"How the request file's times are written, if its rows leave that open; packed is hhmmss or yyyymmddhhmmss"`
		Speedup    float64      `key:"speedup" default:"1" min:"1e-6" max:"1e12" when:"file!=" help:"How many times faster than its own times the request file is replayed"`

		Start      stamp.Start         `key:"start" when:"file!=" help:"The time or date in the request file that is the run's time 0; if empty, its earliest"`
		Operations workload.Operations `key:"operations" when:"file!=" help:"What the request file's own operations mean, such as {fetch*: read, store*: write, ping: skip}"`
	} `key:"workload"`

	Traffic struct {
		File keys.Path `key:"file" help:"A file of background flows: CSV with the columns from,to,start,stop,interval,bytes, or the output of ns-2's cbrgen"`
	} `key:"traffic"`

	Cache struct {
		Size    int                `key:"size" default:"1MB" unit:"B" when:"shortage" help:"Size of each node's cache; only the bytes of items count"`
		Items   Amount             `key:"items" scope:"group" help:"If not auto, it sets cache.size to this many items of the mean size; 0 for no cache"`
		Percent Amount             `key:"percent" scope:"group" help:"If not auto, it sets cache.size to this share of all items, from 0 to 100"`
		Policy  consistency.Policy `key:"policy" default:"lru" oneof:"lru lfu fifo sieve s3-fifo gdsf random" extend:"eviction" when:"size!=0; evictions" help:"Which copy a full cache evicts"`

		Admission string `key:"admission" default:"all" oneof:"all lcd chance probcache" extend:"admission" when:"size!=0" help:"Which new copies a cache takes in; lcd takes those from one hop away, and probcache favours the caches near the asker"`
		Chance    struct {
			P float64 `key:"p" default:"0.2" max:"1" help:"The chance that a cache takes in a new copy"`
		} `key:"chance" when:"cache.admission=chance"`
		ProbCache struct {
			Window float64 `key:"window" default:"10" min:"0.001" help:"T_tw: the chance that a cache takes in a new copy is inversely proportional to this"`
		} `key:"probcache" when:"cache.admission=probcache"`
	} `key:"cache" scope:"group live"`

	Consistency struct {
		Level       consistency.Level `key:"level" default:"delta" oneof:"strong delta weak" when:"levels" help:"For schemes that offer the choice: no stale answer, none staler than δ, or no bound"`
		Delta       time.Duration     `key:"delta" default:"18s" help:"δ: how stale an answer may be"`
		Probability float64           `key:"probability" default:"1" max:"1" when:"probabilities" help:"p: the share of answers that must be at most δ stale"`
	} `key:"consistency" scope:"live"`

	Churn struct {
		Up   time.Duration `key:"up" help:"Mean time that a caching node stays on the air; 0 for no churn"`
		Down time.Duration `key:"down" help:"Mean time that a caching node then stays off the air; 0 for no churn"`
	} `key:"churn" scope:"group"`

	Groups Groups `key:"groups" help:"Kinds of node, such as [{name: cars, count: 20, mobility.speed: 15}]; docs/topology.md lists their keys"`

	Backhaul struct {
		AccessPoints places        `key:"access_points" help:"Positions of access points, such as [[0, 500], [1000, 500]]; with any, the sources are off the air, on a wire behind them"`
		Group        string        `key:"group" help:"In place of access_points: the name of a group whose nodes are access points, and run the scheme"`
		Proxy        bool          `key:"proxy" when:"group!=" else:"there is no backhaul.group" help:"Whether all other nodes run no scheme, and ask the nearest of that group"`
		Delay        time.Duration `key:"delay" default:"10ms" max:"24h" when:"backhaul" else:"there are no backhaul.access_points" help:"One-way delay of the wire between an access point and the sources"`
		Bitrate      float64       `key:"bitrate" default:"100Mbps" unit:"bps" min:"100" max:"1e12" when:"backhaul" else:"there are no backhaul.access_points" help:"Bit rate of each access point's wire, in each direction"`
	} `key:"backhaul"`

	// The selfish nodes take the last ids, and the flooding ones those before.
	Misbehaviour struct {
		Selfish       int           `key:"selfish" help:"Number of nodes that do no work for others, and send only their own requests; their queries are not counted"`
		Flooding      int           `key:"flooding" help:"Number of nodes that flood the network with queries, and never use their own cache; their queries are not counted"`
		FloodInterval time.Duration `key:"flood_interval" default:"50ms" min:"1ms" when:"flooding!=0" help:"Mean time between a flooding node's queries"`
		FloodMissing  float64       `key:"flood_missing" default:"0.5" max:"1" when:"flooding!=0" help:"Share of those queries that are for items that don't exist"`
	} `key:"misbehaviour"`

	Measure Measure `key:"measure"`

	Faults Faults `key:"faults" help:"Timed faults, such as [{kind: partition, at: 20s, for: 30s, nodes: [1, 2]}]; docs/faults.md lists the kinds"`
}

// SINR is the keys of radio.model sinr. The path loss is that of ns-3's default channel.
type SINR struct {
	Standard     string       `key:"standard" default:"auto" oneof:"auto 802.11b 802.11a 802.11g 802.11p" help:"Under sinr: the 802.11 standard; auto is the first that has radio.bitrate"`
	BasicRate    float64      `key:"basic_rate" unit:"bps" max:"1e12" help:"Under sinr: bit rate of broadcasts and of requests to send (RTS); 0 for the standard's lowest"`
	RTSThreshold RTSThreshold `key:"rts_threshold" default:"never" help:"Under sinr: a unicast frame of more bytes than this, with its 48 of headers, begins with an RTS; or never"`
	Power        Power        `key:"power" help:"Under sinr: sending power in dBm, which then sets radio.range; auto is the power that radio.range needs"`

	PathLoss struct {
		Exponent  float64 `key:"exponent" default:"3" min:"1" max:"8" help:"Under sinr: n, where the received power falls with the nth power of the distance"`
		Reference float64 `key:"reference" default:"46.6777" unit:"dB" max:"200" when:"power!=auto" else:"radio.power is auto and follows radio.range" help:"Under sinr: dB lost over the first metre; it counts only if radio.power is a number"`
	} `key:"path_loss"`

	Nakagami          float64 `key:"nakagami" max:"1000" help:"Under sinr: m of the Nakagami fading, from 0.5; 1 is Rayleigh fading, more is milder, and 0 is none"`
	Shadowing         float64 `key:"shadowing" unit:"dB" max:"12" help:"Under sinr: standard deviation of a link's log-normal shadowing, in dB"`
	ShadowingDistance float64 `key:"shadowing_distance" default:"20" unit:"m" min:"1" max:"1e9" when:"shadowing!=0" help:"Under sinr: the metres that a node must move for the shadowing of its links to change"`
}

// Measure is the keys that add figures to a result. None changes what happens in the run.
type Measure struct {
	Every        time.Duration `key:"every" help:"Adds series to the result: figures over time, in steps of this length; 0 for none"`
	Nodes        bool          `key:"nodes" help:"Adds by_node to the result: the figures of each node"`
	Availability bool          `key:"availability" help:"Adds availability to the result: the success of queries with and without a path to their source"`
	Belady       bool          `key:"belady" help:"Adds Belady's bound to the result: the most hits that any eviction policy could have"`
	Age          bool          `key:"age" help:"Adds age to the result: the time from a version's commit to the answer"`
}

// Requirement returns the consistency that the user asks for.
func (s *Settings) Requirement() consistency.Requirement {
	return consistency.Requirement(s.Consistency)
}

// Steps returns the length of the result's series. The last step may be shorter than the others.
func (s *Settings) Steps() int64 {
	if s.Measure.Every == 0 {
		return 0
	}
	return int64((s.Duration-s.Warmup-1)/s.Measure.Every) + 1
}

// defaultKeys are those of Settings at their defaults, as no extension has changed them. They must not be set.
var defaultKeys = sync.OnceValue(func() []*keys.Key { return keys.MustOf(keys.Defaults[Settings]()) })
