package plant

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/busloom/busloom/internal/status"
	"github.com/busloom/busloom/mapping"
)

// A catalog makes the map searchable. It is built when somebody first looks.
type catalog struct {
	once  sync.Once
	items []catalogItem
}

type catalogItem struct {
	unit uint8
	at   mapping.Address
	text string // all that a search may match, in lower case
}

func (p *layout) searchable() []catalogItem {
	p.catalog.once.Do(func() {
		for v := range p.Map.Values() {
			t := status.TagOf(v)
			text := strings.ToLower(strings.Join([]string{t.Place(), t.Reference, t.Source, t.Type, t.Unit, t.Doc}, " "))
			p.catalog.items = append(p.catalog.items, catalogItem{v.Unit, v.At, text})
		}
	})
	return p.catalog.items
}

// Values returns up to limit of the map's values that match a search, from offset
// on. It causes no traffic.
func (p *Plant) Values(search string, offset, limit int) status.Page {
	return p.layout.Load().values(search, offset, limit)
}

func (p *layout) values(search string, offset, limit int) status.Page {
	words := strings.Fields(strings.ToLower(search))
	page := status.Page{Offset: offset, Values: []status.Value{}}
	var plan mapping.Read
	memories := map[int]*memory{}
	for _, item := range p.searchable() {
		if slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(item.text, word) }) {
			continue
		}
		if page.Total++; page.Total > offset && len(page.Values) < limit {
			v, _ := p.Map.Lookup(item.unit, item.at)
			if memories[v.Device] == nil {
				memories[v.Device] = p.devices[v.Device].remember()
			}
			page.Values = append(page.Values, p.lastKnown(&plan, v, memories[v.Device]))
		}
	}
	return page
}

// lastKnown describes a value from what is in memory, whatever its age.
func (p *layout) lastKnown(plan *mapping.Read, v mapping.Value, m *memory) status.Value {
	described := status.Value{Tag: status.TagOf(v)}
	if p.Map.PlanRead(plan, v.Unit, v.At, v.Type.Registers()) != nil {
		return described
	}
	age, stale, known := m.recall(plan)
	if described.Stale = stale; known {
		if data, err := plan.Append(nil); err == nil {
			described.Value, described.AgeSeconds = new(v.Format(data)), new(age.Seconds())
		}
		if numbers, _ := plan.Numbers(); described.Value == nil || slices.ContainsFunc(numbers, math.IsNaN) {
			described.Dead = "fault"
		}
	}
	for i := range plan.Fetches {
		switch f := &plan.Fetches[i]; {
		case f.Status:
		case m.silence != nil:
			described.Dead = "offline"
			m.fill(f, nil, m.silence)
		case !known:
			for _, r := range m.refusals.standing() {
				if r.query.Covers(f.Need) {
					described.Dead, f.Err = "refused", r.err
				}
			}
		}
	}
	if described.Dead == "" {
		return described
	}
	if data, err := plan.Append(nil); err != nil {
		described.Instead = fmt.Sprintf("exception %02X", uint8(exceptionFor(err)))
	} else {
		described.Instead = v.Format(data)
	}
	return described
}
