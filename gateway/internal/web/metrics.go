package web

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/busloom/busloom/internal/status"
)

func metrics(source status.Source) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collector{source}, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	// A compressor would take more memory than the rest of a small gateway.
	gathered := promhttp.HandlerFor(registry, promhttp.HandlerOpts{DisableCompression: true, ErrorHandling: promhttp.ContinueOnError})
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r.Header.Del("Accept") // the values follow in the text format, which every scraper takes
		gathered.ServeHTTP(w, r)
		_ = writeValueMetric(w, source.Points()) // fails only if the client has gone
	})
}

// A collector makes metrics of a snapshot at each scrape, so serving a client
// costs nothing more with metrics on.
type collector struct{ source status.Source }

// Describe sends nothing: which series exist depends on the config in force.
func (collector) Describe(chan<- *prometheus.Desc) {}

type metric struct {
	desc *prometheus.Desc
	kind prometheus.ValueType
}

func gauge(name, help string, labels ...string) metric {
	return metric{prometheus.NewDesc("busloom_"+name, help, labels, nil), prometheus.GaugeValue}
}

func counter(name, help string, labels ...string) metric {
	return metric{prometheus.NewDesc("busloom_"+name+"_total", help, labels, nil), prometheus.CounterValue}
}

var (
	buildInfo  = gauge("build_info", "The version, as a label.", "version")
	clients    = gauge("clients", "Connections, recent UDP peers and serial clients.")
	requests   = counter("requests", "Requests from clients.")
	exceptions = counter("exceptions", "Exception replies to clients.", "code")
	evicted    = counter("clients_evicted", "Connections closed to make room.")
	refused    = counter("clients_refused", "Connections from addresses that are not allowed.")

	reloads  = counter("config_reloads", "Reloads, by result.", "result")
	reloadOK = gauge("config_last_reload_successful", "Whether the last reload was applied; 1 before the first.")
	warnings = gauge("config_warnings", "Warnings of the config in force.")
	problems = gauge("problems", "What the status page lists as wrong.")

	listenerUp       = gauge("listener_up", "Whether the socket or port is open.", "listener")
	listenerClients  = gauge("listener_clients", "Its clients.", "listener")
	listenerRequests = counter("listener_requests", "Requests from its clients.", "listener")

	busUp    = gauge("bus_up", "Whether the port is open.", "bus")
	busQueue = gauge("bus_queue_length", "Requests that wait for the bus.", "bus")
	busBusy  = counter("bus_busy_seconds", "Time spent in transactions.", "bus")
	busOpens = counter("bus_opens", "Times that the port was opened.", "bus")
	busNoise = counter("bus_noise_bytes", "Bytes that belonged to no frame.", "bus")

	deviceUp       = gauge("device_up", "Whether the device has answered and is not offline.", "bus", "device")
	deviceAge      = gauge("device_age_seconds", "Time since the device's last reply.", "bus", "device")
	deviceResponse = gauge("device_response_seconds", "Duration of the device's last answered transaction.", "bus", "device")
	deviceRequests = counter("device_requests", "Transmissions to the device, retries included.", "bus", "device")
	deviceHits     = counter("device_cache_hits", "Reads served from the cache.", "bus", "device")
	deviceReads    = counter("device_reads", "Clients' reads, those from the cache included.", "bus", "device")
	deviceTimeout  = gauge("device_timeout_seconds", "The timeout in force.", "bus", "device")
	deviceErrors   = counter("device_errors", "Errors, by cause.", "bus", "device", "cause")
)

func (c collector) Collect(out chan<- prometheus.Metric) {
	emit := func(m metric, value float64, labels ...string) {
		sample, err := prometheus.NewConstMetric(m.desc, m.kind, value, labels...)
		if err != nil {
			sample = prometheus.NewInvalidMetric(m.desc, err)
		}
		out <- sample
	}
	s := c.source.Snapshot()
	emit(buildInfo, 1, s.Version)
	emit(clients, float64(len(s.Clients)))
	emit(requests, float64(s.Requests))
	emit(evicted, float64(s.Evicted))
	emit(refused, float64(s.Refused))
	// Prometheus cannot see the rise of a counter that is born at 1.
	codes := map[string]uint64{"01": 0, "02": 0, "03": 0, "04": 0, "06": 0, "0A": 0, "0B": 0}
	for _, e := range s.Exceptions {
		codes[e.Code] = e.Count
	}
	for code, n := range codes {
		emit(exceptions, float64(n), code)
	}
	emit(reloads, float64(s.Reloads.Applied), "applied")
	emit(reloads, float64(s.Reloads.Refused), "refused")
	emit(reloadOK, oneIf(s.Reloads.Last == nil || s.Reloads.Last.Error == ""))
	emit(warnings, float64(len(s.Warnings)))
	emit(problems, float64(len(s.Problems)))
	for _, l := range s.Listeners {
		emit(listenerUp, oneIf(l.Open), l.Port)
		emit(listenerClients, float64(l.Clients), l.Port)
		emit(listenerRequests, float64(l.Requests), l.Port)
	}
	for _, b := range s.Buses {
		emit(busUp, oneIf(b.Open), b.Name)
		emit(busQueue, float64(b.Queued), b.Name)
		emit(busBusy, b.BusySeconds, b.Name)
		emit(busOpens, float64(b.Opens), b.Name)
		emit(busNoise, float64(b.NoiseBytes), b.Name)
	}
	for _, d := range s.Devices {
		emit(deviceUp, oneIf(d.AgeSeconds != nil && d.State != status.Offline), d.Bus, d.Name)
		if d.AgeSeconds != nil {
			emit(deviceAge, *d.AgeSeconds, d.Bus, d.Name)
			emit(deviceResponse, d.ResponseSeconds, d.Bus, d.Name)
		}
		emit(deviceRequests, float64(d.Requests), d.Bus, d.Name)
		emit(deviceReads, float64(d.Reads), d.Bus, d.Name)
		emit(deviceTimeout, d.TimeoutSeconds, d.Bus, d.Name)
		emit(deviceHits, float64(d.CacheHits), d.Bus, d.Name)
		emit(deviceErrors, float64(d.Errors.Timeout), d.Bus, d.Name, "timeout")
		emit(deviceErrors, float64(d.Errors.Refusal), d.Bus, d.Name, "refusal")
		emit(deviceErrors, float64(d.Errors.Corrupt), d.Bus, d.Name, "corrupt")
		emit(deviceErrors, float64(d.Errors.Foreign), d.Bus, d.Name, "foreign")
	}
}

func oneIf(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
