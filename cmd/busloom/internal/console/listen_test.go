package console

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/busloom/busloom/internal/testbed"
	"github.com/busloom/busloom/serialbus"
)

func TestListenShowsTextAndSendsNothing(t *testing.T) {
	for name, c := range map[string]struct {
		interval time.Duration
		frames   int
		want     string
	}{
		"with pauses":    {200 * time.Millisecond, 4, `ST,GS,+0012.34kg\r\n`},
		"without pauses": {20 * time.Millisecond, 100, `ST,GS,+0012.34kg\r\nST,GS`},
		"silent":         {want: "nothing came"},
	} {
		synctest.Test(t, func(t *testing.T) {
			line := testbed.NewLine()
			for i := range c.frames {
				line.Inject(testbed.Piece{After: time.Duration(i) * c.interval, Data: []byte("ST,GS,+0012.34kg\r\n")})
			}
			open := func(serialbus.Config) (serialbus.Port, error) { return line, line.Open(9600) }
			var out strings.Builder
			if err := Listen(t.Context(), &out, serialbus.Config{Port: "A"}, serialbus.Options{Open: open}, time.Second); err != nil {
				out.WriteString(err.Error())
			}
			if !strings.Contains(out.String(), c.want) || len(line.Heard()) > 0 {
				t.Errorf("%s: it sent %q, and printed\n%s", name, line.Requests(), &out)
			}
		})
	}
}
