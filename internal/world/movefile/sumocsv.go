package movefile

import (
	"cmp"
	"errors"
	"strings"

	"github.com/hopcache/hopcache/internal/input/table"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
)

// Where the columns id, x, y and speed of each kind of mover begin in sumoCSV.
const (
	vehicleColumns = 1
	personColumns  = 5
	containerID    = 9
)

// sumoCSV is floating car data as SUMO's xml2csv.py writes them, and SUMO itself for a name in .csv.
var sumoCSV = func() (columns []table.Column) {
	for name := range strings.FieldsSeq("timestep_time vehicle_id vehicle_x vehicle_y vehicle_speed person_id person_x person_y person_speed container_id") {
		columns = append(columns, table.Column{Names: table.Classes(name)})
	}
	return columns
}()

// sumoCSVReader returns nil unless the lines have that header.
func sumoCSVReader(head []string) func(*textfile.Lines, *mobility.Script) error {
	sheet := table.Survey(head, sumoCSV)
	places, err := sheet.First(sumoCSV)
	if err != nil || places[0] == 0 || places[vehicleColumns] == 0 && places[personColumns] == 0 {
		return nil
	}
	return func(lines *textfile.Lines, script *mobility.Script) error {
		script.Format = "SUMO FCD as CSV"
		r := fcdReader{script: script}
		if err := sheet.Read(lines, places, r.row); err != nil {
			return err
		}
		return r.finish()
	}
}

func (r *fcdReader) row(row *table.Row) error {
	at, err := row.Number(0)
	if err != nil {
		return err
	}
	if err := r.timestep(at); err != nil {
		return err
	}
	if row.Text(containerID) != "" {
		r.ignore("container")
	}
	return cmp.Or(r.mover(row, vehicleColumns, ""), r.mover(row, personColumns, personPrefix))
}

// mover takes in a row's vehicle or person. The row of an empty timestep has neither.
func (r *fcdReader) mover(row *table.Row, first int, prefix string) error {
	x, errX := row.Number(first + 1)
	y, errY := row.Number(first + 2)
	speed, _ := row.Number(first + 3) // it is only evidence
	if row.Text(first)+x+y == "" || errX != nil || errY != nil {
		return cmp.Or(errX, errY)
	}
	if row.Text(first) == "" || x == "" || y == "" {
		return errors.New("expected a vehicle or a person to have an id, an x and a y")
	}
	return r.position(prefix, row.Text(first), x, y, speed)
}
