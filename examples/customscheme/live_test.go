package main

import (
	"testing"
	"time"

	"github.com/hopcache/hopcache/check"
)

func TestKeepsItsPromiseOnLiveNodes(t *testing.T) {
	report, err := check.Scheme(t.Context(), gossip{Lifetime: 10 * time.Second}, check.Options{Seeds: 5, Live: true})
	if err != nil {
		t.Fatal(err)
	}
	if report.Failure != nil || report.Answers == 0 {
		t.Errorf("%d answers; %v", report.Answers, report.Failure)
	}
}
