// Package status describes a running gateway. Its JSON is the API under
// /api/v1/, so names may be added but not changed.
package status

import (
	"io"
	"iter"
	"net/netip"
	"time"
)

// A Source is a running gateway. No method causes traffic on a line or counts
// as a client's request.
type Source interface {
	Snapshot() Snapshot
	// Health returns an error for what only a restart may cure.
	Health() error
	// Values returns up to limit of the map's values that match a search, from offset on.
	Values(search string, offset, limit int) Page
	// Traffic returns the recent frames whose Seq is above after.
	Traffic(after uint64) []Frame
	// Points yields the mapped points in engineering units.
	Points() iter.Seq[Point]
	// Events returns the last events, oldest first.
	Events() []Event
	// WriteCapture writes the recent frames, the masters' too, as a pcapng file.
	WriteCapture(io.Writer) error
	// WriteRegisters writes the register list as CSV.
	WriteRegisters(io.Writer) error
	// AnswersTo reports whether http.hosts allows a Host header.
	AnswersTo(host string) bool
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

	Verdict  string    `json:"verdict"` // the problems in a few words
	Problems []Problem `json:"problems"`
	Warnings []string  `json:"warnings"` // of the config in force
	Reloads  Reloads   `json:"reloads"`
}

// Reloads counts the attempts to put a new config in force.
type Reloads struct {
	Applied uint64  `json:"applied"`
	Refused uint64  `json:"refused"`
	Last    *Reload `json:"last"` // null before the first
}

// A Reload is one such attempt.
type Reload struct {
	Time  time.Time `json:"time"`
	Error string    `json:"error"` // empty unless it was refused
}

// An Event is a change of state, a refusal, a reload or a warning. Of the names, those
// that it is not about are empty.
type Event struct {
	Time     time.Time `json:"time"`  // when it last happened
	Level    string    `json:"level"` // info, warn or error
	Bus      string    `json:"bus"`
	Device   string    `json:"device"`
	Listener string    `json:"listener"`
	Client   string    `json:"client"`
	Message  string    `json:"message"`
	Count    int       `json:"count"` // how often in a row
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

// Refusing is the trouble of a device that refuses a request.
const Refusing = "refusing"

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

	// Trouble names the Problem in a word: Offline, Failing, Refusing, or one of
	// serialbus.Recent. It is empty if there is none.
	Trouble   string     `json:"trouble"`
	Reads     uint64     `json:"reads"`      // by clients, CacheHits included
	ErrorRate float64    `json:"error_rate"` // the share of its recent attempts that failed
	LastError *LastError `json:"last_error"` // null before the first
	// RecentSeconds has its last response times, oldest first, and null for no reply.
	RecentSeconds Numbers `json:"recent_seconds"`
}

// A LastError is when a device last failed, and under which key of Errors that counts.
type LastError struct {
	Time  time.Time `json:"time"`
	Cause string    `json:"cause"`
}

// Errors counts a device's failed attempts by cause, each once. Foreign counts frames.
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

	LastRequest *Request `json:"last_request"` // null before the first
	LastRefusal *Refusal `json:"last_refusal"` // likewise
}

// A Request is what a client has asked.
type Request struct {
	Time     time.Time `json:"time"`
	UnitID   uint8     `json:"unit_id"`
	Function uint8     `json:"function"`
	Address  string    `json:"address"` // on the wire, as in holding.0-9; empty if it has none
	Meaning  string    `json:"meaning"`
	Bytes    string    `json:"bytes"` // of the PDU
}

// A Refusal is a request that has got an exception.
type Refusal struct {
	Request
	Code    string `json:"code"` // two hex digits
	Reason  string `json:"reason"`
	Mistake bool   `json:"mistake"` // the request is at fault, not the plant
}

// A Point is the mapped channels of a device's point, as last read. Its lists have an
// item for each.
type Point struct {
	Device     string   `json:"device"`
	Point      string   `json:"point"`
	Channels   []int    `json:"channels"`
	Values     Numbers  `json:"values"` // null for a fault, and unless Known
	Known      []bool   `json:"-"`      // it has been read, and the device is not offline
	Units      []string `json:"units"`
	AgeSeconds *float64 `json:"age_seconds"` // of the oldest; null if none has been read
	Stale      bool     `json:"stale"`       // a client would not be served all from the cache
	Offline    bool     `json:"offline"`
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
	InDevice  string  `json:"in_device"` // the source's table and wire address in a Modbus device
	Doc       string  `json:"doc"`
}

// A Value is a tag and what the gateway last read for it.
type Value struct {
	Tag
	// Value is decimal text, since JSON's numbers hold neither NaN nor 64 bits. It
	// is null if nothing has been read.
	Value      *string  `json:"value"`
	AgeSeconds *float64 `json:"age_seconds"`
	Stale      bool     `json:"stale"` // a client would not be served it from the cache
	// Dead says why the value has no reading: "offline", "refused" or "fault". Instead is
	// what a client then gets: a number, or "exception 0B". Both are empty for a live value.
	Dead    string `json:"dead"`
	Instead string `json:"instead"`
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
