package console

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/busloom/busloom/internal/testbed"
	"github.com/busloom/busloom/serialbus"
)

func TestSendTextTakesEscapes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, err := Parse(`\x040011PV\x05`, serialbus.Text)
		if err != nil {
			t.Fatal(err)
		}
		r.Device.Timeout = time.Second
		line := testbed.NewLine(testbed.Playback(t, "04 30 30 31 31 50 56 05", "02 50 56 31 36 2E 34 03 18"))
		open := func(serialbus.Config) (serialbus.Port, error) { return line, line.Open(9600) }
		var out strings.Builder
		err = Send(t.Context(), &out, serialbus.Config{Port: "A"}, serialbus.Options{Open: open}, r)
		if err != nil || !strings.Contains(out.String(), `\x02PV16.4\x03\x18`) || !strings.Contains(out.String(), "reply to 0011PV") {
			t.Errorf("got %v and\n%s", err, &out)
		}
	})
	if _, err := Parse(`SI\q`, serialbus.Text); err == nil || !strings.Contains(err.Error(), `\q is not an escape`) {
		t.Errorf("got %v", err)
	}
}
