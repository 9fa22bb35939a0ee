package scenario

import (
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/world/routing/aodv"
	"github.com/hopcache/hopcache/internal/world/workload"
)

// Settings are the keys that belong to no scheme.
type Settings struct {
	Scheme   string        `key:"scheme" help:"The caching scheme; hopcache schemes lists them"`
	Variants Variants      `key:"variants" help:"Schemes under new names with other parameters, such as {patient: {scheme: appc, ttl_min: 15s}}"`
	Seed     int64         `key:"seed" help:"Seed of all random numbers; equal seeds give equal movement, queries, updates and churn under every scheme"`
	Duration time.Duration `key:"duration" min:"1ms" help:"Queries are issued until this time; those still open then run on to an answer or their timeout"`
	Warmup   time.Duration `key:"warmup" help:"Nothing before this time is counted"`
	Nodes    int           `key:"nodes" min:"1" max:"1000000" help:"Number of nodes, with sources and groups but without access points; a movement file or the groups set it, unless you do"`

	Area struct {
		Width  float64 `key:"width" unit:"m" min:"1" max:"1e13" help:"Width of the area in metres; a movement file sets it, unless you do"`
		Height float64 `key:"height" unit:"m" min:"1" max:"1e13" help:"Height of the area in metres; a movement file sets it, unless you do"`
	} `key:"area"`

	Mobility struct {
		Model string        `key:"model" oneof:"waypoint static gauss-markov group" extend:"movement" help:"How nodes move, unless there is a movement file"`
		Speed keys.Range    `key:"speed" unit:"m/s" max:"10000" help:"Speed in m/s, or a uniform range such as [1, 5]; under waypoint and group a range must start above 0"`
		Pause time.Duration `key:"pause" help:"How long a node rests at each waypoint"`
		File  keys.Path     `key:"file" help:"A movement file, or a folder or pattern of them, from ns-2, BonnMotion, The ONE, SUMO, GPS tracks or a table; it replaces the model"`

		Sources nameList    `key:"sources" help:"The sources, by their ids in the movement file, such as [rsu]; it sets workload.sources; if empty, the file's first nodes"`
		Start   stamp.Start `key:"start" help:"The time or date in the movement file that is the run's time 0"`

		GaussMarkov struct {
			Alpha            float64       `key:"alpha" max:"1" help:"α: how much of its speed and heading a node keeps from step to step; 0 is nothing, and 1 a straight line"`
			Step             time.Duration `key:"step" min:"1ms" help:"Time between changes of speed and heading"`
			SpeedDeviation   float64       `key:"speed_deviation" unit:"m/s" max:"10000" help:"Standard deviation of a node's speed, in m/s"`
			HeadingDeviation float64       `key:"heading_deviation" max:"360" help:"Standard deviation of a node's heading, in degrees"`
		} `key:"gauss_markov"`

		Group struct {
			Size   int     `key:"size" min:"1" max:"1000000" help:"Under the model group: the number of nodes, with consecutive ids, that move together"`
			Radius float64 `key:"radius" unit:"m" min:"1" max:"1e9" help:"Metres within which those nodes stay of their group's centre"`
			Drift  float64 `key:"drift" unit:"m/s" max:"10000" help:"Their speed relative to that centre, in m/s"`
		} `key:"group"`
	} `key:"mobility"`

	Radio struct {
		Model   string  `key:"model" oneof:"dcf sinr ideal" help:"dcf is IEEE 802.11 as in ns-2; sinr is 802.11 with fading and interference, as in ns-3; ideal has no waiting and no collisions"`
		Range   float64 `key:"range" unit:"m" min:"1" max:"1e9" help:"Metres within which a frame can be received; under sinr, the distance at which the mean power falls to -82 dBm"`
		Bitrate float64 `key:"bitrate" unit:"bps" min:"100" max:"1e12" help:"Bit rate of unicast data; under sinr it must be a rate of the standard, and defaults to 6Mbps on 802.11a, g and p"`
		Loss    float64 `key:"loss" max:"1" help:"Chance that one receiver misses one frame"`
	} `key:"radio"`
	SINR SINR `key:"radio"`

	Routing string `key:"routing" oneof:"aodv olsr ideal" help:"aodv searches for a route when it needs one; olsr keeps routes to all nodes; ideal takes the fewest hops at no cost"`

	AODV struct {
		Variant   string `key:"variant" oneof:"ns2 rfc local" help:"ns2 is as in ns-2, rfc as in RFC 3561, and local has small searches for large networks; workload.nearest_sources sets local, unless you set this key"`
		FirstRing int    `key:"first_ring" min:"1" max:"30" help:"Under the variant ns2: how many hops the first search for a destination travels; ns-2 uses 30"`

		RouteLifetime time.Duration `key:"route_lifetime" max:"24h" help:"How long a route lives after its last use; 0 for the variant's own: 10s, or 3s under rfc"`
	} `key:"aodv"`

	Energy struct {
		Initial     keys.Range `key:"initial" unit:"J" min:"1nJ" help:"Charge of a battery, or a uniform range; a node dies when it is empty; sources have mains power"`
		Electronics float64    `key:"electronics" unit:"J" max:"1" help:"Under the model radio: E_ele, the energy for each bit sent or received"`
		Amplifier   float64    `key:"amplifier" unit:"J" max:"1" help:"Under the model radio: ε_amp, the energy for each bit sent and each square metre of distance"`
	} `key:"energy"`
	Draw Draw `key:"energy"`

	Workload struct {
		Items          int           `key:"items" min:"1" max:"10000000" help:"Number of items, of which item 0 is the most popular; a request file sets it"`
		ItemSize       keys.Range    `key:"item_size" unit:"B" min:"1" max:"1GB" help:"Size of an item, or a uniform range from which each item draws once; sizes in a request file go first"`
		Sources        int           `key:"sources" min:"1" max:"1000000" help:"Number of sources, which take the first ids and issue no queries; item i belongs to source i modulo this number"`
		NearestSources int           `key:"nearest_sources" help:"If k > 0, a node asks only for items of the k sources nearest to it at the start"`
		Zipf           float64       `key:"zipf" max:"100" help:"Exponent of the Zipf law for the popularity of items; 0 makes all equally popular"`
		QueryInterval  time.Duration `key:"query_interval" help:"Mean time between the queries of one node, which form a Poisson process; 0 for no queries"`
		UpdateInterval time.Duration `key:"update_interval" help:"Mean time between the updates of one item; 0 for no updates"`
		Updates        string        `key:"updates" oneof:"poisson periodic" help:"Whether an item's updates come at random times, or at a fixed period with a random phase"`
		Timeout        time.Duration `key:"timeout" min:"1ms" help:"A query that has no answer after this time has failed"`
		Retry          time.Duration `key:"retry" min:"1ms" help:"Wait before an unanswered message is first sent again; later waits are longer"`

		File     keys.Path        `key:"file" help:"A request file: reads and writes as a table, a server's log or a list of keys; it replaces the generated ones"`
		Columns  workload.Columns `key:"columns" help:"The request file's columns, if its header is unusual or missing, such as {time: ts, key: 3}"`
		TimeUnit time.Duration    `key:"time_unit" help:"The unit of bare numbers in the request file's time column; 0 for the header's unit, or else seconds"`

		Start      stamp.Start         `key:"start" help:"The time or date in the request file that is the run's time 0; if empty, its earliest"`
		Operations workload.Operations `key:"operations" help:"What the request file's own operations mean, such as {fetch*: read, store*: write, ping: skip}"`
	} `key:"workload"`

	Traffic struct {
		File keys.Path `key:"file" help:"A file of background flows: CSV with the columns from,to,start,stop,interval,bytes, or the output of ns-2's cbrgen"`
	} `key:"traffic"`

	Cache struct {
		Size   int                `key:"size" unit:"B" help:"Size of each node's cache; only the bytes of items count"`
		Policy consistency.Policy `key:"policy" oneof:"lru lfu fifo sieve s3-fifo gdsf random" extend:"eviction" help:"Which copy a full cache evicts"`
	} `key:"cache"`

	Consistency struct {
		Level       consistency.Level `key:"level" oneof:"strong delta weak" help:"For schemes that offer the choice: no stale answer, none staler than δ, or no bound"`
		Delta       time.Duration     `key:"delta" help:"δ: how stale an answer may be"`
		Probability float64           `key:"probability" max:"1" help:"p: the share of answers that must be at most δ stale"`
	} `key:"consistency"`

	Churn struct {
		Up   time.Duration `key:"up" help:"Mean time that a caching node stays on the air; 0 for no churn"`
		Down time.Duration `key:"down" help:"Mean time that a caching node then stays off the air; 0 for no churn"`
	} `key:"churn"`

	Groups Groups `key:"groups" help:"Kinds of node, such as [{name: cars, count: 20, mobility.speed: 15}]; docs/topology.md lists their keys"`

	Backhaul Backhaul `key:"backhaul"`

	Misbehaviour Misbehaviour `key:"misbehaviour"`

	Measure Measure `key:"measure"`

	Faults Faults `key:"faults" help:"Timed faults, such as [{kind: partition, at: 20s, for: 30s, nodes: [1, 2]}]; docs/faults.md lists the kinds"`
}

// defaults are Table 2 of the APPC paper, and ours where it has none.
func defaults() Settings {
	s := Settings{Scheme: "appc", Seed: 1, Duration: 100 * time.Second, Nodes: 50, Routing: "aodv"}
	s.Area.Width, s.Area.Height = 1000, 1000
	s.Mobility.Model, s.Mobility.Speed = "waypoint", keys.Range{Min: 5, Max: 5}
	markov, group := &s.Mobility.GaussMarkov, &s.Mobility.Group
	markov.Alpha, markov.Step, markov.SpeedDeviation, markov.HeadingDeviation = 0.75, time.Second, 1, 30
	group.Size, group.Radius, group.Drift = 5, 100, 1
	s.Radio.Model, s.Radio.Range, s.Radio.Bitrate = "dcf", 250, 2e6
	s.SINR, s.Draw = defaultSINR(), defaultDraw()
	s.AODV.Variant, s.AODV.FirstRing = DefaultAODV, aodv.DefaultFirstRing
	s.Energy.Initial, s.Energy.Electronics, s.Energy.Amplifier = keys.Range{Min: 500, Max: 1000}, 50e-9, 100e-12
	w := &s.Workload
	w.Items, w.ItemSize, w.Sources, w.Zipf = 20, keys.Range{Min: 500, Max: 500}, 1, 0.8
	w.QueryInterval, w.UpdateInterval, w.Updates = 5*time.Second, 20*time.Second, "poisson"
	w.Timeout, w.Retry = 5*time.Second, 500*time.Millisecond
	s.Cache.Size, s.Cache.Policy = 1_000_000, consistency.LRU
	s.Consistency.Level, s.Consistency.Delta, s.Consistency.Probability = consistency.Delta, 18*time.Second, 1
	s.Backhaul = defaultBackhaul()
	s.Misbehaviour = defaultMisbehaviour()
	return s
}

// Requirement returns the consistency that the user asks for.
func (s *Settings) Requirement() consistency.Requirement {
	return consistency.Requirement(s.Consistency)
}
