package httpapi

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
)

// BenchmarkHit reports the rate of hits as a share of that of a handler that returns a constant. It should be at least 0.7.
func BenchmarkHit(b *testing.B) {
	const turn = 50 // requests to one, before it is the other's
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
			for range turn {
				fetch(b, url+"/v1/0/a")
			}
			took[i] += time.Since(began)
		}
	}
	if hits := other.Status().Gets.Local; hits != uint64(b.N*turn) {
		b.Errorf("%d of %d requests were hits", hits, b.N*turn)
	}
	b.ReportMetric(took[1].Seconds()/took[0].Seconds(), "of-constant")
	b.ReportMetric(float64(b.N*turn)/took[0].Seconds(), "hits/s")
}

func fetch(b *testing.B, url string) {
	b.Helper()
	answer, err := http.Get(url)
	if err != nil {
		b.Fatal(err)
	}
	_, _ = io.Copy(io.Discard, answer.Body)
	_ = answer.Body.Close()
}
