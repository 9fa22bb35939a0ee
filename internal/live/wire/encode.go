package wire

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// ErrNoData is a copy that has a size but no bytes.
var ErrNoData = errors.New("a copy has lost its Data: pass copies on whole, or through Copy.For and Cache.Complete")

// Encoded is a message's bytes, with what a node must know of the copies in it.
type Encoded struct {
	Bytes string
	// Expires is the latest expiry of those that have one, and Largest the data of the largest.
	Expires sim.Time
	Largest string
	// Serves is set if any of them has a lifetime.
	Serves bool
}

// Encode encodes a message.
func (c *Codec) Encode(m sim.Message) (Encoded, error) {
	e := encoder{codec: c}
	e.value(reflect.ValueOf(&m).Elem(), 0)
	return Encoded{string(e.out), e.expires, e.largest, e.serves}, e.err
}

// Marshal returns the bytes of a record of the host's own, which holds no message.
func Marshal[T any](record T) string {
	e := encoder{codec: &Codec{}}
	e.value(reflect.ValueOf(&record).Elem(), 0)
	if e.err != nil {
		panic(e.err)
	}
	return string(e.out)
}

type encoder struct {
	codec   *Codec
	out     []byte
	expires sim.Time
	largest string
	serves  bool
	err     error
}

func (e *encoder) unsigned(n uint64) { e.out = binary.AppendUvarint(e.out, n) }
func (e *encoder) signed(n int64)    { e.out = binary.AppendVarint(e.out, n) }

func (e *encoder) flag(set bool) {
	if set {
		e.unsigned(1)
	} else {
		e.unsigned(0)
	}
}

// value appends v, which is addressable.
func (e *encoder) value(v reflect.Value, depth int) {
	if depth > maxDepth {
		e.err = errTooDeep
	}
	switch {
	case e.err != nil:
	case v.Type() == copyType:
		e.copy(v.Interface().(consistency.Copy))
	case v.CanInt():
		e.signed(v.Int())
	case v.CanUint():
		e.unsigned(v.Uint())
	case v.CanFloat():
		e.out = binary.BigEndian.AppendUint64(e.out, math.Float64bits(v.Float()))
	default:
		e.other(v, depth+1)
	}
}

func (e *encoder) other(v reflect.Value, depth int) {
	switch v.Kind() {
	case reflect.Bool:
		e.flag(v.Bool())
	case reflect.String:
		e.out = appendText(e.out, v.String())
	case reflect.Struct:
		for i := range v.NumField() {
			e.value(fieldOf(v, i), depth)
		}
	case reflect.Slice:
		e.unsigned(uint64(v.Len()))
		e.elements(v, depth)
	case reflect.Array:
		e.elements(v, depth)
	case reflect.Pointer:
		e.flag(!v.IsNil())
		if !v.IsNil() {
			e.value(v.Elem(), depth)
		}
	case reflect.Map:
		e.pairs(v, depth)
	default: // NewCodec has refused all but an interface
		e.message(v, depth)
	}
}

func (e *encoder) elements(v reflect.Value, depth int) {
	for i := range v.Len() {
		e.value(v.Index(i), depth)
	}
}

// pairs sorts a map's entries by their bytes, so that equal maps encode alike.
func (e *encoder) pairs(v reflect.Value, depth int) {
	e.unsigned(uint64(v.Len()))
	before := e.out
	var pairs [][]byte
	for key, element := range v.Seq2() {
		e.out = nil
		e.value(addressable(key), depth)
		e.value(addressable(element), depth)
		pairs = append(pairs, e.out)
	}
	slices.SortFunc(pairs, bytes.Compare)
	e.out = slices.Concat(before, slices.Concat(pairs...))
}

func (e *encoder) message(v reflect.Value, depth int) {
	if v.IsNil() {
		e.unsigned(0)
		return
	}
	place := slices.Index(e.codec.types, v.Elem().Type())
	if place < 0 {
		e.err = fmt.Errorf("its method Messages does not list %v", v.Elem().Type())
		return
	}
	e.unsigned(uint64(place) + 1)
	e.value(addressable(v.Elem()), depth)
}

// copy leaves out Bytes, which follows from the data.
func (e *encoder) copy(c consistency.Copy) {
	e.serves = e.serves || c.Expires > c.Granted
	if c.Expires != sim.Never {
		e.expires = max(e.expires, c.Expires)
	}
	for _, n := range []int64{int64(c.Item), int64(c.Version), int64(c.Granted), int64(c.Expires)} {
		e.signed(n)
	}
	switch {
	case !c.CarriesItem():
		e.unsigned(0)
	case c.Data == nil:
		e.err = ErrNoData
	default:
		e.out = appendText(e.out, *c.Data)
		if len(*c.Data) > len(e.largest) {
			e.largest = *c.Data
		}
	}
}
