package wire

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// Decode returns the message that Encode was given. It checks every item, node id, length and depth.
func (c *Codec) Decode(encoded string) (m sim.Message, err error) {
	if err := c.decode(encoded, reflect.ValueOf(&m).Elem()); err != nil {
		return nil, err
	}
	if m == nil {
		return nil, errors.New("it holds no message")
	}
	return m, nil
}

// Unmarshal returns the record that Marshal was given.
func Unmarshal[T any](encoded string) (T, error) { return UnmarshalAmong[T](encoded, 0) }

// UnmarshalAmong is Unmarshal for a record that names devices, whose ids are below a number.
func UnmarshalAmong[T any](encoded string, devices int) (record T, err error) {
	err = (&Codec{devices: devices}).decode(encoded, reflect.ValueOf(&record).Elem())
	return record, err
}

func (c *Codec) decode(encoded string, into reflect.Value) error {
	// No field takes less than a byte here, or more than 24 in memory.
	d := decoder{reader: reader{rest: encoded}, codec: c, room: 4096 + 32*uint64(len(encoded))}
	d.value(into, 0)
	return d.finish()
}

type decoder struct {
	reader
	codec *Codec
	// room is the bytes that may yet be allocated.
	room uint64
}

// afford reports whether there is room for so many values of a type, and takes it.
func (d *decoder) afford(count uint64, t reflect.Type) bool {
	size := max(uint64(t.Size()), 1)
	if count > d.room/size {
		d.fail(errors.New("a length is more than the bytes can hold"))
		return false
	}
	d.room -= count * size
	return true
}

func (d *decoder) flag() bool {
	n := d.unsigned()
	if n > 1 {
		d.fail(fmt.Errorf("a flag is %d", n))
	}
	return n == 1
}

// value fills in v, which is addressable and zero.
func (d *decoder) value(v reflect.Value, depth int) {
	if depth > maxDepth {
		d.fail(errTooDeep)
	}
	switch {
	case d.err != nil:
	case v.Type() == copyType:
		d.copy(v.Addr().Interface().(*consistency.Copy))
	case v.CanInt():
		d.integer(v)
	case v.CanUint():
		n := d.unsigned()
		if v.OverflowUint(n) {
			d.fail(fmt.Errorf("%d is no %v", n, v.Type()))
		}
		v.SetUint(n)
	case v.CanFloat():
		v.SetFloat(d.float())
	default:
		d.other(v, depth+1)
	}
}

func (d *decoder) integer(v reflect.Value) {
	n := d.signed()
	switch {
	case v.OverflowInt(n):
		d.fail(fmt.Errorf("%d is no %v", n, v.Type()))
	case v.Type() == itemType && (n < 0 || n >= Items):
		d.fail(fmt.Errorf("item %d does not exist", n))
	case v.Type() == nodeType && (n < int64(sim.Nobody) || n >= int64(d.codec.devices)):
		d.fail(fmt.Errorf("device %d does not exist", n))
	}
	v.SetInt(n)
}

func (d *decoder) float() float64 {
	f := math.Float64frombits(d.fixed())
	if math.IsNaN(f) {
		d.fail(errors.New("a number is NaN"))
	}
	return f
}

func (d *decoder) other(v reflect.Value, depth int) {
	switch v.Kind() {
	case reflect.Bool:
		v.SetBool(d.flag())
	case reflect.String:
		v.SetString(strings.Clone(d.text())) // or it would keep the whole datagram alive
	case reflect.Struct:
		for i := range v.NumField() {
			d.value(fieldOf(v, i), depth)
		}
	case reflect.Slice:
		length := d.unsigned()
		if length > 0 && d.afford(length, v.Type().Elem()) {
			v.Set(reflect.MakeSlice(v.Type(), int(length), int(length)))
			d.elements(v, depth)
		}
	case reflect.Array:
		d.elements(v, depth)
	case reflect.Pointer:
		present := d.flag()
		if present {
			v.Set(d.fresh(v.Type().Elem(), depth).Addr())
		}
	case reflect.Map:
		d.pairs(v, depth)
	default: // NewCodec has refused all but an interface
		d.message(v, depth)
	}
}

func (d *decoder) fresh(t reflect.Type, depth int) reflect.Value {
	v := reflect.New(t).Elem()
	if d.afford(1, t) {
		d.value(v, depth)
	}
	return v
}

func (d *decoder) elements(v reflect.Value, depth int) {
	for i := 0; i < v.Len() && d.err == nil; i++ {
		d.value(v.Index(i), depth)
	}
}

func (d *decoder) pairs(v reflect.Value, depth int) {
	for left := d.unsigned(); left > 0 && d.err == nil; left-- {
		if v.IsNil() {
			v.Set(reflect.MakeMap(v.Type()))
		}
		key := d.fresh(v.Type().Key(), depth)
		if !key.Comparable() {
			d.fail(errors.New("a map's key cannot be compared"))
			return
		}
		v.SetMapIndex(key, d.fresh(v.Type().Elem(), depth))
	}
}

func (d *decoder) message(v reflect.Value, depth int) {
	number := d.unsigned()
	switch {
	case number == 0:
	case number > uint64(len(d.codec.types)) || !d.codec.types[number-1].AssignableTo(v.Type()):
		d.fail(fmt.Errorf("no message has the number %d", number))
	default:
		v.Set(d.fresh(d.codec.types[number-1], depth))
	}
}

func (d *decoder) copy(c *consistency.Copy) {
	d.integer(reflect.ValueOf(&c.Item).Elem())
	d.integer(reflect.ValueOf(&c.Version).Elem())
	c.Granted = sim.Time(d.signed())
	c.Expires = sim.Time(d.signed())
	data := d.text()
	if data == "" {
		return
	}
	size, err := Bucket(data).Size()
	if err != nil {
		d.fail(err)
	}
	c.Bytes, c.Data = size, new(strings.Clone(data))
}
