package httpapi

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"
)

// BenchmarkHit reports the rate of hits as a share of that of a handler that returns a constant. It should be at least 0.7.
func BenchmarkHit(b *testing.B) {
	const clients, each = 8, 50
	const turn = clients * each // requests to one, before it is the other's
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: clients}}
	defer client.CloseIdleConnections()
	value := strings.Repeat("v", 500)
	owner, other := pair(b, "ttl.lifetime=1h")
	serve(b, owner, open()).want(201, "PUT /v1/0/a", value)
	cached := serve(b, other, Access{ReadRate: 1e9})
	cached.want(200, "GET /v1/0/a", "")
	constant := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, value) }))
	defer constant.Close()
	var took [2]time.Duration
	for b.Loop() {
		for i, url := range []string{cached.url, constant.URL} {
			began := time.Now()
			var fetching sync.WaitGroup
			for range clients {
				fetching.Go(func() { fetch(b, client, url+"/v1/0/a", each) })
			}
			fetching.Wait()
			took[i] += time.Since(began)
		}
	}
	if hits := other.Status().Gets.Local; hits != uint64(b.N*turn) {
		b.Errorf("%d of %d requests were hits", hits, b.N*turn)
	}
	b.ReportMetric(took[1].Seconds()/took[0].Seconds(), "of-constant")
	b.ReportMetric(float64(b.N*turn)/took[0].Seconds(), "hits/s")
}

func fetch(b *testing.B, client *http.Client, url string, times int) {
	b.Helper()
	for range times {
		answer, err := client.Get(url)
		if err != nil {
			b.Error(err)
			return
		}
		_, _ = io.Copy(io.Discard, answer.Body)
		_ = answer.Body.Close()
	}
}
