package workload

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/internal/input/reading"
	"github.com/hopcache/hopcache/internal/input/table"
)

const (
	timeColumn = iota
	nodeColumn
	keyColumn
	opColumn
	sizeColumn
	countColumn
	dateColumn
)

var schema = reading.Schema{Section: "workload", Columns: []table.Column{
	timeColumn: reading.Time,
	nodeColumn: {
		Name: "node", Names: table.Classes("node node_id | client client_id | user user_id device device_id requester | " +
			"client_ip c-ip | host hostname | ip | vehicle vehicle_id"), Hints: strings.Fields("client user ip addr address visitor"),
	},
	keyColumn: {
		Name: "key", Free: true,
		Names: table.Classes("key key_id | item item_id object object_id obj obj_id content content_id data_id url uri | path | " +
			"file file_id filename | lbn lba block block_id | movie_id video_id | offset | name id | cache_key | hashed_path_query | hashed_host_path_query | cs-uri-stem cs-uri"),
		Hints: strings.Fields("key item object content url uri path file page movie video song product"),
	},
	opColumn: {Name: "op", Names: table.Classes("op operation opcode op_type command cmd method action request_type req_type io_type rw type op_name cs-method")},
	sizeColumn: {
		Name: "size", Measured: true,
		Names: table.Classes("size value_size object_size obj_size item_size content_size file_size request_size io_size value_bytes bytes length len sc-bytes"),
	},
	countColumn: {Name: "count", Names: table.Classes("op_count repeat_count | repeats repeat repetitions request_count count")},
	dateColumn:  reading.Date,
}}

const none = reading.None

// Columns is a user's word on where the columns of a request file are: for each a name in the
// header, a number from 1, "none", or "" to look for it.
type Columns [dateColumn + 1]string

// UnmarshalText reads "time=ts, key=3", or the same as a YAML mapping.
func (c *Columns) UnmarshalText(text []byte) error { return c.check(schema.Parse(string(text), c[:])) }

// SetEntry says where one column is.
func (c *Columns) SetEntry(name, place string) error { return c.check(schema.Give(name, place, c[:])) }

func (c *Columns) check(err error) error {
	if err == nil && c[keyColumn] == none {
		return errors.New("the column key cannot be left out")
	}
	return err
}

func (c *Columns) String() string { return schema.Text(c[:]) }

// agreesWith reports whether each column that the user has placed is where a known format has it.
func (c Columns) agreesWith(places table.Places) bool {
	for column, given := range c {
		if given != "" && given != none && given != strconv.Itoa(places[column]) {
			return false
		}
	}
	return true
}

// layout is a well-known table without a header.
type layout struct {
	name   string
	fits   func(*reading.Table) bool
	places table.Places
}

var layouts = []layout{
	{"a Twitter cache trace", isTwitters, table.Places{timeColumn: 1, keyColumn: 2, sizeColumn: 4, nodeColumn: 5, opColumn: 6}},
	{"MovieLens ratings", isRatings, table.Places{nodeColumn: 1, keyColumn: 2, timeColumn: 4}},
}

// isTwitters knows rows of time, key, key size, value size, client, op and TTL.
func isTwitters(t *reading.Table) bool {
	lacksNumbers := func(place int) bool { return !t.Holds(place, beginsWithDigit) }
	return t.Values(8) == nil && t.Holds(6, isOperation) && !slices.ContainsFunc([]int{1, 3, 4, 7}, lacksNumbers)
}

func isOperation(text string) bool { return usualEffect(text) != unknown }

// isMovieLens tells its ratings from copies of their form, of which some have the item first. The only ones with tabs are from 1997 and 1998.
func isMovieLens(t *reading.Table) bool {
	return t.Separator == "::" || t.Separator == "\t" && t.Holds(4, func(text string) bool { return reading.Number(text) < 9e8 })
}

// isRatings knows rows of user, item, rating and seconds since 1970.
func isRatings(t *reading.Table) bool {
	const best = 10
	isNoRating := func(text string) bool { return !(reading.Number(text) >= 0 && reading.Number(text) <= best) }
	isDate := func(text string) bool { return reading.Number(text) > 6e8 && reading.Number(text) < 4e9 }
	return t.Values(5) == nil && t.Holds(4, isDate) && t.Holds(3, reading.IsNumber) && !slices.ContainsFunc(t.Values(3), isNoRating)
}
