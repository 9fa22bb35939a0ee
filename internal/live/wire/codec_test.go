package wire_test

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/internal/run/schemes"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/sim"
)

const devices = 260

func newCodec(tb testing.TB, messages ...sim.Message) *wire.Codec {
	tb.Helper()
	codec, err := wire.NewCodec(messages, devices)
	if err != nil {
		tb.Fatal(err)
	}
	return codec
}

func encode(tb testing.TB, codec *wire.Codec, m sim.Message) string {
	tb.Helper()
	encoded, err := codec.Encode(m)
	if err != nil {
		tb.Fatal(err)
	}
	return encoded.Bytes
}

// odd has what a user's message may, and no built-in one does.
type odd struct {
	hidden  int8
	Names   map[string][]uint16
	Next    *odd
	Pair    [2]float32
	Any     sim.Message
	Nothing struct{}
}

func (odd) Size() int { return 0 }

func allMessages() []sim.Message {
	messages := []sim.Message{odd{}}
	for _, scheme := range schemes.BuiltIn() {
		if lister, ok := scheme.(consistency.MessageLister); ok {
			messages = append(messages, lister.Messages()...)
		}
	}
	return messages
}

var bucket = wire.EmptyBucket.With(wire.Entry{Name: "key", Version: 300, Committed: 5, Exists: true, Value: "value"}).With(wire.Entry{Name: "gone", Version: 2, Committed: 4})

func aCopy() consistency.Copy {
	return consistency.Copy{Item: 513, Version: 7, Bytes: 64, Granted: 1000, Expires: sim.Never, Data: new(string(bucket))}
}

// filled returns a message in which no field is zero.
func filled(m sim.Message) sim.Message {
	v := reflect.New(reflect.TypeOf(m)).Elem()
	fill(v, new(0))
	return v.Interface().(sim.Message)
}

func fill(v reflect.Value, count *int) {
	*count++
	n := 1 + *count%100
	switch v = reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem(); {
	case v.Type() == reflect.TypeFor[consistency.Copy]():
		v.Set(reflect.ValueOf(aCopy()))
	case v.Type() == reflect.TypeFor[odd]():
		v.Set(reflect.ValueOf(odd{-3, map[string][]uint16{"b": {1}, "a": {2, 3}}, &odd{hidden: 1}, [2]float32{0.5, float32(math.Inf(1))}, cluster.Leave{}, struct{}{}}))
	case v.CanInt():
		v.SetInt(int64(n))
	case v.CanUint():
		v.SetUint(uint64(n))
	case v.CanFloat():
		v.SetFloat(float64(n) / 3)
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.Kind() == reflect.String:
		v.SetString(fmt.Sprint("text ", n))
	case v.Kind() == reflect.Interface:
		v.Set(reflect.ValueOf(filled(appc.Reply{})))
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fill(v.Index(0), count)
		fill(v.Index(1), count)
	default:
		for i := range v.NumField() {
			fill(v.Field(i), count)
		}
	}
}

func TestEveryMessageComesBackEqual(t *testing.T) {
	codec := newCodec(t, allMessages()...)
	for _, zero := range allMessages() {
		for _, sent := range []sim.Message{zero, filled(zero)} {
			encoded := encode(t, codec, sent)
			if got, err := codec.Decode(encoded); err != nil || !reflect.DeepEqual(got, sent) {
				t.Errorf("%#v came back as %#v, %v", sent, got, err)
			}
			for end := range len(encoded) {
				if _, err := codec.Decode(encoded[:end]); err == nil {
					t.Errorf("%T decodes from the first %d of its %d bytes", sent, end, len(encoded))
				}
			}
		}
	}
}

func TestTheLayoutsOfTheBuiltInMessages(t *testing.T) {
	var text strings.Builder
	var last string
	for _, scheme := range schemes.BuiltIn() {
		lister, ok := scheme.(consistency.MessageLister)
		if !ok {
			continue
		}
		layout := newCodec(t, lister.Messages()...).Layout()
		if layout == last {
			fmt.Fprintf(&text, "and %s\n", scheme.Name())
		} else {
			fmt.Fprintf(&text, "\n%sare the messages of %s\n", layout, scheme.Name())
		}
		last = layout
	}
	testkit.Golden(t, "layouts.txt", text.String())
}

type (
	withFunc struct{ Call func() }
	bounded  struct {
		Item  sim.Item
		Node  sim.NodeID
		Small uint8
		Flag  bool
		List  []consistency.Grant
	}
	number struct{ Value float64 }
)

func (withFunc) Size() int { return 0 }
func (bounded) Size() int  { return 0 }
func (number) Size() int   { return 0 }

func TestWhatCannotBeSentIsNamed(t *testing.T) {
	_, err := wire.NewCodec([]sim.Message{withFunc{}}, devices)
	if err == nil || !strings.Contains(err.Error(), "withFunc holds a func()") {
		t.Errorf("a function in a message gave %v", err)
	}
	codec := newCodec(t, cluster.Transit{}, appc.Push{}, odd{})
	_, err = codec.Encode(cluster.Transit{Message: appc.Ack{}})
	if err == nil || !strings.Contains(err.Error(), "does not list appc.Ack") {
		t.Errorf("an unlisted message gave %v", err)
	}
	_, err = codec.Encode(appc.Push{Copy: consistency.Copy{Bytes: 5}})
	if !errors.Is(err, wire.ErrNoData) {
		t.Errorf("a copy without its data gave %v", err)
	}
	loop := &odd{}
	loop.Next = loop
	if _, err = codec.Encode(*loop); err == nil {
		t.Error("a message that holds itself was encoded")
	}
}

func TestTheDecodersBounds(t *testing.T) {
	codec := newCodec(t, bounded{}, cluster.Transit{}, appc.Push{}, number{})
	unsorted := consistency.Copy{Bytes: 1, Data: new("\x02\x01b\x01........\x00\x01a\x01........\x00")}
	for encoded, want := range map[string]string{
		encode(t, codec, bounded{Item: wire.Items}):    "item 1073741824 does not exist",
		encode(t, codec, bounded{Item: -1}):            "item -1 does not exist",
		encode(t, codec, bounded{Node: devices}):       "device 260 does not exist",
		encode(t, codec, bounded{Node: -2}):            "device -2 does not exist",
		encode(t, codec, bounded{}) + "\x00":           "left over",
		encode(t, codec, number{math.NaN()}):           "NaN",
		encode(t, codec, appc.Push{Copy: unsorted}):    "out of order",
		"\x01\x00\x00\x80\x02\x00\x00":                 "256 is no uint8",
		"\x01\x00\x00\x00\x02\x00":                     "a flag is 2",
		"\x01\x00\x00\x00\x00\xff\xff\xff\xff\xff\x01": "more than the bytes can hold",
		strings.Repeat("\xff", 10):                     "over 64 bits",
		strings.Repeat("\x02\x00\x00", 99):             "nests",
		"\x05":                                         "no message has the number 5",
		"\x00":                                         "no message",
	} {
		if _, err := codec.Decode(encoded); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", encoded, err, want)
		}
	}
}

// FuzzDecode gives the same bytes to each decoder. What one accepts must encode to bytes that are stable.
func FuzzDecode(f *testing.F) {
	codec := newCodec(f, allMessages()...)
	for _, m := range allMessages()[:12] {
		f.Add([]byte(encode(f, codec, filled(m))))
	}
	f.Add([]byte(encode(f, codec, filled(cluster.Handover{}))))
	for _, frame := range frames {
		f.Add([]byte(wire.Marshal(frame)))
	}
	for _, control := range controls {
		f.Add([]byte(wire.Marshal(control)))
	}
	f.Add([]byte(bucket))
	f.Add(keyring.Session(1, boot).Seal(wire.Label{}, "frame")[0])
	session := keyring.Session(1, boot)
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, err := codec.Decode(string(data)); err == nil {
			encoded := encode(t, codec, m)
			again, err := codec.Decode(encoded)
			if err != nil || encode(t, codec, again) != encoded {
				t.Errorf("%#v came back as %#v, %v", m, again, err)
			}
		}
		comesBack[wire.Frame](t, data)
		comesBack[wire.Control](t, data)
		entry := wire.Entry{Name: "key", Version: 1, Exists: true, Value: "v"}
		if got := wire.Bucket(data).With(entry).Find("key"); got != entry {
			t.Errorf("a bucket has %+v", got)
		}
		if h, cause := keyring.Read(data); cause == "" {
			if _, chunk, cause := session.Open(h, data); cause == "" && string(chunk) != "frame" {
				t.Errorf("a forged datagram opens to %q", chunk)
			}
		}
	})
}

// comesBack requires that bytes which decode do so alike once they have been encoded again.
func comesBack[T wire.Frame | wire.Control](t *testing.T, data []byte) {
	t.Helper()
	if record, err := wire.Unmarshal[T](string(data)); err == nil {
		again, err := wire.Unmarshal[T](wire.Marshal(record))
		if err != nil || !reflect.DeepEqual(again, record) {
			t.Errorf("%+v came back as %+v, %v", record, again, err)
		}
	}
}
