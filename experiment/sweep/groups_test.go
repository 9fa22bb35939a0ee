package sweep_test

import (
	"database/sql"
	"testing"

	"github.com/hopcache/hopcache/experiment/sweep"
)

func TestVariedKeyOfAGroupIsAColumn(t *testing.T) {
	e := study(t, nil, 1)
	must(t, e.Set("groups=[{name: rsu, count: 2}]"))
	must(t, e.Vary("groups.rsu.cache.size", "5KB", "20KB"))
	path := t.TempDir() + "/groups.db"
	db, err := sql.Open("sqlite", path)
	must(t, err)
	defer func() { must(t, db.Close()) }()

	for _, file := range []string{"a new file", "one of a release that had no such column"} {
		_, err := sweep.Run(t.Context(), e, path)
		must(t, err)
		var sizes string
		must(t, db.QueryRow(`SELECT group_concat(size) FROM (SELECT "groups.rsu.cache.size" AS size FROM present_runs ORDER BY 1)`).Scan(&sizes))
		if sizes != "5000,20000" {
			t.Errorf("%s has the sizes %s", file, sizes)
		}
		_, err = db.Exec(`ALTER TABLE runs DROP COLUMN "groups.rsu.cache.size"`)
		must(t, err)
	}
}
