package stamp

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
)

const clockDigits = len("hhmmss")

// Unpack writes digits such as 93000 or 20240131093000.5 as a time of day or a date, if they can be one.
func Unpack(text string) (string, bool) {
	t, ok := unpack(text)
	whole, fraction, _ := strings.Cut(text, ".")
	if len(whole) == len("yyyymmddhhmmssSSS") {
		fraction = whole[len("yyyymmddhhmmss"):]
	}
	layout := time.DateTime
	if len(whole) <= clockDigits {
		layout = time.TimeOnly
	}
	return t.Format(layout) + "." + fraction + "0", ok
}

// unpack leaves out the parts of a second.
func unpack(text string) (time.Time, bool) {
	const layout = "20060102150405"
	whole, _, _ := strings.Cut(text, ".")
	switch len(whole) {
	case 1, 2, 3, 4, 5, clockDigits:
		t, err := time.Parse(layout, "19700101"+"000000"[len(whole):]+whole)
		return t, err == nil
	case 8, 10, 12, 14, 17:
		digits := min(len(whole), len(layout))
		t, err := time.Parse(layout[:digits], whole[:digits])
		return t, err == nil && t.Year() >= 1990 && t.Year() < 2100
	}
	return time.Time{}, false
}

// MayBePacked reports whether a column that begins with these numbers could hold the digits of a clock.
func MayBePacked(numbers []string) bool {
	var p packing
	for _, number := range numbers {
		p.add(number)
	}
	likely, _ := p.judge()
	return likely || !p.refuted && !p.short
}

// packing gathers the evidence that a column of numbers holds the digits of a clock.
type packing struct {
	refuted  bool // a number cannot be unpacked
	short    bool // one has too few digits to show an hour
	hasDates bool
	seconds  map[int64]int64 // what the first numbers would stand for
}

func (p *packing) add(text string) {
	const enough = 1000
	if p.refuted {
		return
	}
	t, ok := unpack(text)
	whole, _, _ := strings.Cut(text, ".")
	number, err := strconv.ParseInt(whole, 10, 64)
	p.refuted = !ok || err != nil
	p.short, p.hasDates = p.short || len(whole) < len("hmmss"), len(whole) > clockDigits
	if p.seconds == nil {
		p.seconds = map[int64]int64{}
	}
	if len(p.seconds) < enough {
		p.seconds[number] = t.Unix()
	}
}

// judge goes by the steps from one time to the next. Plain seconds would now and then end in 60 to 99.
func (p *packing) judge() (likely, sure bool) {
	numbers := slices.Sorted(maps.Keys(p.seconds))
	if p.refuted || len(numbers) < 2 {
		return false, false
	}
	plain, packed, endings := map[int64]int{}, map[int64]int{}, map[int64]bool{} // the first two count the steps of each length
	for i, number := range numbers[1:] {
		plain[number-numbers[i]]++
		packed[p.seconds[number]-p.seconds[numbers[i]]]++
		endings[number%100] = true
	}
	if maps.Equal(plain, packed) {
		return false, false
	}
	const several, many = 4, 15 // 15 endings are all below 60 by chance in one file of 2,000
	evens := len(packed) == 1 && len(plain) > 1 && len(numbers) >= several
	shows := evens || len(endings) >= many || p.hasDates
	return shows || !p.short, shows && !p.short
}
