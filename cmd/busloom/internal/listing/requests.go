package listing

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/table"
	"github.com/busloom/busloom/mapping"
)

// maxRequestsShown keeps a large device to a line or two.
const maxRequestsShown = 8

// plannedRequests lists the requests that read all that is mapped of each device.
func plannedRequests(c *config.Config) *table.Table {
	t := table.New("DEVICE", "TIME ON BUS", "REQUESTS")
	for i, d := range c.Devices {
		if !d.Declared || d.Listens() {
			continue
		}
		planned, spanning := c.Requests(i)
		if len(planned) == 0 {
			continue
		}
		var names []string
		for _, q := range planned[:min(len(planned), maxRequestsShown)] {
			names = append(names, requestName(q))
		}
		if more := len(planned) - len(names); more > 0 {
			names = append(names, fmt.Sprintf("and %d more", more))
		}
		t.Add(d.Name, wireTime(d, planned), strings.Join(names, ", "))
		if len(spanning) < len(planned) {
			t.Add("", wireTime(d, spanning), fmt.Sprintf("with max_gap: auto there would be %d in place of these %d", len(spanning), len(planned)))
		}
	}
	return t
}

func requestName(q mapping.Query) string {
	switch at, count := q.Span(); count {
	case 0:
		return strconv.Quote(string(q.Request()))
	case 1:
		return at.String()
	default:
		return fmt.Sprintf("%s-%d", at, int(at.Index)+count-1)
	}
}

func wireTime(d *config.Device, requests []mapping.Query) string {
	var total time.Duration
	for _, q := range requests {
		total += d.WireTime(q)
	}
	if total == 0 {
		return "-"
	}
	return fmt.Sprintf("%.0f ms", 1000*total.Seconds())
}
