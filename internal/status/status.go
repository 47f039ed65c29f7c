// Package status describes a running gateway. Its JSON is the API under
// /api/v1/, so names may be added but not changed.
package status

import (
	"net/netip"
	"time"
)

// A Source is a running gateway. No method causes traffic on a line or counts
// as a client's request.
type Source interface {
	Snapshot() Snapshot
	// Values returns up to limit of the map's values that match a search, from offset on.
	Values(search string, offset, limit int) Page
	// Traffic returns the recent frames whose Seq is above after.
	Traffic(after uint64) []Frame
	// Admits reports whether server.allow lets a client in.
	Admits(client netip.Addr) bool
}

// A Snapshot is the state of everything but the map.
type Snapshot struct {
	Version       string    `json:"version"`
	Config        string    `json:"config"`
	Simulated     bool      `json:"simulated"`
	Started       time.Time `json:"started"`
	UptimeSeconds float64   `json:"uptime_seconds"`
	Listen        []string  `json:"listen"`
	Requests      uint64    `json:"requests"`
	// Exceptions counts the exception replies to clients, by code.
	Exceptions []Count    `json:"exceptions"`
	Evicted    uint64     `json:"evicted"` // connections closed to make room
	Refused    uint64     `json:"refused"` // connections from addresses that are not allowed
	Listeners  []Listener `json:"listeners"`
	Buses      []Bus      `json:"buses"`
	Devices    []Device   `json:"devices"`
	Clients    []Client   `json:"clients"`
}

// A Count is how often an exception code, two hex digits, was given.
type Count struct {
	Code  string `json:"code"`
	Count uint64 `json:"count"`
}

// A Listener is the state of an entry of server.listen.
type Listener struct {
	Port     string `json:"port"`    // as in the config
	Address  string `json:"address"` // that it has come to have
	Speaks   string `json:"speaks"`
	Settings string `json:"settings"` // "9600 8N1"; empty for a socket
	ReadOnly bool   `json:"read_only"`
	Open     bool   `json:"open"`
	Problem  string `json:"problem"`
	Clients  int    `json:"clients"`
	Requests uint64 `json:"requests"`
}

// A Bus is the state of a line.
type Bus struct {
	Name        string  `json:"name"`
	Port        string  `json:"port"`
	Settings    string  `json:"settings"` // "9600 8N1"; empty for a Modbus TCP or UDP link
	Open        bool    `json:"open"`
	Stuck       bool    `json:"stuck"`   // in a call of its port
	Problem     string  `json:"problem"` // cause and cure, if there is one
	Queued      int     `json:"queued"`
	Load        float64 `json:"load"` // the share of the last seconds spent in transactions
	BusySeconds float64 `json:"busy_seconds"`
	Opens       uint64  `json:"opens"`
	NoiseBytes  uint64  `json:"noise_bytes"`
}

// States of a device.
const (
	Unknown = "unknown" // not yet asked
	Online  = "online"
	Failing = "failing" // its last request went unanswered
	Offline = "offline" // or its port is down
)

// A Device is the state of a module.
type Device struct {
	Name            string   `json:"name"`
	Bus             string   `json:"bus"`
	Protocol        string   `json:"protocol"`
	Address         uint8    `json:"address"`
	TextAddress     string   `json:"text_address,omitempty"` // in protocol text, as the config writes it
	Profile         string   `json:"profile"`
	State           string   `json:"state"`
	Problem         string   `json:"problem"`
	AgeSeconds      *float64 `json:"age_seconds"` // since its last reply; null before the first
	ResponseSeconds float64  `json:"response_seconds"`
	TimeoutSeconds  float64  `json:"timeout_seconds"` // as set, or as learnt
	Requests        uint64   `json:"requests"`
	CacheHits       uint64   `json:"cache_hits"`
	Errors          Errors   `json:"errors"`
}

// Errors counts a device's errors by cause.
type Errors struct {
	Timeout uint64 `json:"timeout"`
	Refusal uint64 `json:"refusal"`
	Corrupt uint64 `json:"corrupt"`
	Foreign uint64 `json:"foreign"`
}

// A Client is a connection, a UDP peer or the master on a serial line.
type Client struct {
	Address     string    `json:"address"`
	Connected   time.Time `json:"connected"`
	IdleSeconds float64   `json:"idle_seconds"`
	Requests    uint64    `json:"requests"`
	Exceptions  uint64    `json:"exceptions"`
	Listener    string    `json:"listener"` // its Port
	Role        string    `json:"role"`     // in its certificate
	MayWrite    bool      `json:"may_write"`
}

// A Page is a part of the map.
type Page struct {
	Total  int     `json:"total"` // values that match the search
	Offset int     `json:"offset"`
	Values []Value `json:"values"`
}

// A Tag describes a value of the map, as an HMI needs to know it.
type Tag struct {
	UnitID    uint8   `json:"unit_id"`
	Table     string  `json:"table"`
	Address   uint16  `json:"address"`
	Reference string  `json:"reference"`
	Type      string  `json:"type"`
	Order     string  `json:"order"` // empty for a bit
	Scale     float64 `json:"scale"`
	Offset    float64 `json:"offset"`
	Unit      string  `json:"unit"` // before scale and offset
	Access    string  `json:"access"`
	Source    string  `json:"source"`
}

// A Value is a tag and what the gateway last read for it.
type Value struct {
	Tag
	// Value is decimal text, since JSON's numbers hold neither NaN nor 64 bits. It
	// is null if nothing has been read.
	Value      *string  `json:"value"`
	AgeSeconds *float64 `json:"age_seconds"`
	Stale      bool     `json:"stale"` // a client would not be served it from the cache
}

// A Frame is an event on a line.
type Frame struct {
	Seq     uint64    `json:"seq"`
	Time    time.Time `json:"time"`
	Bus     string    `json:"bus"`
	Device  string    `json:"device"`
	Kind    string    `json:"kind"`
	Bytes   string    `json:"bytes"`
	Meaning string    `json:"meaning"`
	Seconds float64   `json:"seconds"` // since the request
	Hint    string    `json:"hint"`
}
