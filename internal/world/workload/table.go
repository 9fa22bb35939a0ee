package workload

import (
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/input/reading"
	"github.com/hopcache/hopcache/internal/input/table"
	"github.com/hopcache/hopcache/internal/input/textfile"
)

// readTable leaves r with the rows of the reading that the evidence chooses.
func (r *reader) readTable(lines *textfile.Lines, t *reading.Table) error {
	if err := t.CheckGiven(); err != nil {
		return err
	}
	format, readings := r.knownLayout(t)
	if readings == nil {
		format, readings = "a table", r.suggest(t)
	}
	var last facts // of the last trial, which is that of the chosen reading
	judge := reading.Judge[facts]{
		Refute: refute, Short: lines.Ended(), Once: !lines.CanRewind(), Lacking: lacking(t),
		Try: func(way reading.Reading, whole bool) (reading.Verdict, facts, error) {
			*r = *newReader(r.Options)
			r.clock.Form, r.Timed, r.hasClients = way.Form, way.Places[timeColumn] > 0, way.Places[nodeColumn] > 0
			if err := t.ReadRows(lines, whole, way.Places, r.row); err != nil {
				return reading.Verdict{}, facts{}, err
			}
			verdict, f := r.judge()
			f.vagueKey = r.Columns[keyColumn] == "" && t.IsNamed(vague, way.Places[keyColumn])
			last = f
			return verdict, f, nil
		},
	}
	chosen, warnings, err := judge.Choose(t, readings)
	if err != nil {
		return err
	}
	for _, warning := range warnings {
		r.warn("workload.file: %s", warning)
	}
	r.Format, r.Taken = format, t.Describe(chosen)
	if chosen.Places[countColumn] > 0 {
		r.Format += " with repeat counts"
	}
	if format == "a table" {
		r.reviewColumns(t, chosen.Places)
		if t.AssumesSeconds(chosen) && !t.IsNamed(inSeconds, chosen.Places[timeColumn]) && !strings.Contains(strings.Join(warnings, ""), "time_unit") {
			r.reviewSeconds(last)
		}
	}
	return nil
}

// vague has the names of a key that say no more than a hint such as song_id, and so share its rank.
var (
	vague     = table.Column{Names: table.Classes("name id")}
	vagueRank = slices.IndexFunc(schema.Columns[keyColumn].Names, func(class []string) bool { return slices.Equal(class, vague.Names[0]) })
)

// inSeconds has the names of a time that tell its unit.
var inSeconds = table.Column{Names: table.Classes("seconds relative_unix")}

// server has the names of a client that may as well be of the server.
var server = table.Column{Names: table.Classes("host hostname")}

// lacking says what the header does not tell.
func lacking(t *reading.Table) string {
	const advice = " (workload.columns gives other names, or numbers)"
	switch hasKey, hasTime := t.Suggested(keyColumn, nil) != nil, t.Suggested(timeColumn, nil) != nil; {
	case hasKey && !hasTime:
		return "a column for the time" + advice
	case hasTime && !hasKey:
		return "a column for the key" + advice
	}
	return "a header with the columns time and key, and perhaps node, op and size" + advice
}

// knownLayout returns the one reading of a table in a well-known layout, or nil.
func (r *reader) knownLayout(t *reading.Table) (format string, readings []reading.Reading) {
	if t.Header != nil || r.Columns[keyColumn] != "" && r.Columns[timeColumn] != "" {
		return "", nil
	}
	for _, l := range layouts {
		if !l.fits(t) || !r.Columns.agreesWith(l.places) {
			continue
		}
		way := reading.Reading{Places: l.places}
		for column, given := range r.Columns {
			if given == none {
				way.Places[column] = 0
			}
		}
		if isRatings(t) && !isMovieLens(t) {
			way.Basis = reading.Guessed
		}
		return l.name, t.InEachForm(way)
	}
	return "", nil
}

// suggest returns the readings that the header and the first rows suggest.
func (r *reader) suggest(t *reading.Table) []reading.Reading {
	times := t.Times(reading.Offered, reading.Offered)
	if t.Suggested(timeColumn, nil) == nil {
		untimed := reading.Reading{Rank: reading.RankUnnamed, Basis: reading.Offered}
		if len(unused(t, t.IsKnown)) == 0 {
			untimed.Basis = reading.Named
		}
		times = append(times, untimed)
	}
	keys := t.Suggested(keyColumn, nil)
	isUnsure := keys == nil || !repeats(t.Values(keys[0].Places[keyColumn]))
	for _, key := range t.Unnamed(keyColumn, isName, reading.Guessed, reading.Offered) {
		if key.Basis == reading.Guessed && endsAsName().MatchString(t.Name(key.Places[keyColumn])) {
			key.Rank = vagueRank
			keys = append(keys, key)
		} else if isUnsure {
			key.Basis = reading.Offered
			keys = append(keys, key)
		}
	}
	clients := t.Suggested(nodeColumn, nil)
	if clients == nil {
		clients = []reading.Reading{{}}
	}
	isKnownOperation := func(op string) bool { return r.Operations.effectOf(op) != unknown }
	operations := t.Likeliest(opColumn, isKnownOperation)
	if t.Header == nil && r.Columns[keyColumn] == "" { // all readings are merely offered
		isWord := func(op string) bool { return isKnownOperation(op) && !isNumber(op) }
		operations = append(t.Unnamed(opColumn, isWord, reading.Offered, reading.Offered), operations...)[:1]
	}
	return reading.Combine(times, keys, clients, operations, t.Likeliest(sizeColumn, nil), counts(t))
}

// endsAsName tells song_id and page_url from content_type and file_size.
var endsAsName = textfile.Pattern(`(?i)(id|key|name|ur[il]|path|page|song|movie|video|product)$`)

func repeats(values []string) bool {
	slices.Sort(values)
	return len(slices.Compact(slices.Clone(values))) < len(values)
}

// isName reports whether a field could name something, as a measurement does not.
func isName(text string) bool {
	return !reading.IsNumber(text) || !strings.ContainsAny(text, ".,")
}

// counts leaves out a column whose name may as well mean something else, if its values are no counts.
func counts(t *reading.Table) []reading.Reading {
	named := t.Likeliest(countColumn, nil)
	if place := named[0].Places[countColumn]; isVagueCount(t, place) && firstNonCount(t, place) != "" {
		return []reading.Reading{{}}
	}
	return named
}

func isVagueCount(t *reading.Table, place int) bool {
	return place > 0 && t.Given[countColumn] == "" && t.Named(schema.Columns[countColumn])[0].Class > 0
}

func firstNonCount(t *reading.Table, place int) (text string) {
	_ = t.ReadSample(reading.Part(countColumn, place, 0, 0).Places, func(row *table.Row) error { // reading it meets a flaw again
		_, err := parseCount(row)
		if err != nil {
			text = row.Text(countColumn)
		}
		return err
	})
	return text
}

// unused returns the names of the columns that are not taken, and could be ours under another name.
func unused(t *reading.Table, isTaken func(place int) bool) (names []string) {
	for place := 1; place <= t.Width; place++ {
		isHarmless := slices.Contains([]string{"key_size", "ttl", "rating"}, strings.ToLower(t.Name(place)))
		isBlank := t.Header == nil && t.Values(place) == nil || t.Header != nil && t.Header[place-1] == ""
		if !isHarmless && !isBlank && !isTaken(place) {
			names = append(names, t.Name(place))
		}
	}
	return names
}

// reviewColumns warns of a column that may have been overlooked, or taken for what it is not.
func (r *reader) reviewColumns(t *reading.Table, places table.Places) {
	var missing []string
	for _, column := range []int{nodeColumn, opColumn, sizeColumn} {
		if places[column] == 0 && r.Columns[column] != none {
			missing = append(missing, schema.Columns[column].Name)
		}
	}
	ask := func(doubt string, others []string) {
		if others != nil {
			r.warn("workload.file %s; if one of %s is that, name it in workload.columns", doubt, textfile.Quote(strings.Join(others, ", ")))
		}
	}
	isTaken := func(place int) bool { return slices.Contains(places[:], place) }
	if missing != nil {
		ask("has no column for "+strings.Join(missing, " or "), unused(t, isTaken))
	}
	if key := places[keyColumn]; r.Columns[keyColumn] == "" && t.IsNamed(vague, key) {
		ask("may have a better column than "+t.Name(key)+" for the key", unused(t, isTaken))
	}
	if node := places[nodeColumn]; r.Columns[nodeColumn] == "" && t.IsNamed(server, node) {
		ask("may have a better column than "+t.Name(node)+" for the client",
			unused(t, func(place int) bool {
				return isTaken(place) || t.IsKnown(place) || !t.Hints(schema.Columns[nodeColumn], place)
			}))
	}
	switch place := t.Likeliest(countColumn, nil)[0].Places[countColumn]; {
	case !isVagueCount(t, place):
	case places[countColumn] == 0:
		r.warn("the column %s of workload.file is not used, as %s is no count of repeats", t.Name(place), textfile.Quote(firstNonCount(t, place)))
	default:
		r.warn("the column %s of workload.file is taken for how often a row repeats; count=%[1]s in workload.columns confirms that, and count=none denies it",
			t.Name(place))
	}
}
