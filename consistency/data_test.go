package consistency_test

import (
	"testing"

	"github.com/hopcache/hopcache/consistency"
)

func TestDataLeavesWithTheSizeAndComesBackWithIt(t *testing.T) {
	whole := consistency.Copy{Item: 1, Version: 3, Bytes: 5, Expires: 10, Data: new("bytes")}
	cache := consistency.NewCache(100, consistency.LRU)
	cache.Put(whole)

	if got := whole.For(2); got != whole {
		t.Errorf("a node with another version is sent %+v", got)
	}
	bare := whole.For(3)
	if bare.Data != nil {
		t.Error("a bare copy has data")
	}
	if got := cache.Complete(bare); got != whole {
		t.Errorf("completed to %+v, want %+v", got, whole)
	}
	bare.Version = 4
	if got := cache.Complete(bare); got.Data != nil {
		t.Error("version 4 was given the data of version 3")
	}
}
