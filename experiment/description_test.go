package experiment_test

import "testing"

func TestDescriptionWithSeedIsThatOfTheSeed(t *testing.T) {
	first, err := load(t, ideal, "seed=1").Describe()
	if err != nil {
		t.Fatal(err)
	}
	want, err := load(t, ideal, "seed=123456789012345").Describe()
	if err != nil {
		t.Fatal(err)
	}
	first.YAML = "changed by the caller"
	if got := first.WithSeed(12).WithSeed(123456789012345); got.YAML != want.YAML || got.RunID() != want.RunID() {
		t.Errorf("got run %s of\n%s\nwant run %s", got.RunID(), got.YAML, want.RunID())
	}
}
