package scan

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/testbed"
	"github.com/busloom/busloom/serialbus"
)

var rtu, summed = testbed.RTU, testbed.Summed

// search scans addresses 1-8 with the command's default timeout.
func search(t *testing.T, line *testbed.Line, open func(serialbus.Config), bauds ...int) (Result, string) {
	t.Helper()
	plan := Plan{
		Protocols: []serialbus.Protocol{serialbus.RTU, serialbus.ASCII, serialbus.ZLG, serialbus.ADAM},
		Addresses: []uint8{1, 2, 3, 4, 5, 6, 7, 8}, Timeout: DefaultTimeout,
		Options: serialbus.Options{Open: func(c serialbus.Config) (serialbus.Port, error) { open(c); return line, line.Open(c.Baud) }},
	}
	for _, baud := range bauds {
		plan.Lines = append(plan.Lines, serialbus.Config{Port: "/dev/ttyUSB0", Baud: baud, Format: "8N1"})
	}
	var first *Progress
	plan.Progress = func(p Progress) {
		if first == nil {
			first = &p
		}
	}
	start := time.Now()
	result, err := Run(t.Context(), plan)
	var table bytes.Buffer
	if err == nil {
		err = result.Print(&table)
	}
	if took := time.Since(start); err != nil || took > time.Duration(len(bauds))*20*time.Second || took > first.Left*11/10 || took < first.Left/2 {
		t.Errorf("the scan took %v, said %v, and ended in %v", took, first.Left, err)
	}
	_, rows, _ := strings.Cut(table.String(), "\n")
	return result, regexp.MustCompile(` +`).ReplaceAllString(rows, " ")
}

func TestScanFindsEveryProtocolAndChangesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		line := testbed.NewLine((&testbed.Slave{Address: 2, ASCII: true}).Respond, testbed.Table(map[string]string{
			rtu("01 03 0000 0001"): rtu("01 03 02 1B5B"), rtu("01 03 0300 0001"): rtu("01 03 02 0800"),
			summed("$03M"): summed("!035502"), summed("$032"): summed("!03FF0341"),
			"$04M\r": "!044017P\r", "$042\r": "!04080600\r",
			"#05\r":  ">+0199.7-3276.8-3276.8-3276.8-3276.8-3276.8-3276.8-3276.8\r",
			"$06M\r": "!067060\r", "$062\r": "!06400601\r",
			// A reading of 34.7 is also a model code.
			rtu("07 03 0000 0001"): rtu("07 03 02 015B"), rtu("07 03 0300 0001"): rtu("07 83 02"),
		}))
		result, found := search(t, line, func(serialbus.Config) {}, 9600)
		const want = `1 rtu - 9600 8N1 0x1B5B zhaio44rm
2 ascii - 9600 8N1 - -
3 zlg on 9600 8N1 5502 rsm-5502
4 adam off 9600 8N1 4017P adam-4017
5 adam off 9600 8N1 - -
6 adam off 9600 8N1 7060 -
7 rtu - 9600 8N1 - -
`
		if found != want {
			t.Errorf("found\n%swant\n%s", found, want)
		}

		harmless := regexp.MustCompile(`^((\$0\d[M2]|#0[^346])(..)?)?\r$|^0\d (0[1-4]|2B 0E) |^:0\d(0[1-4]|2B0E)`)
		for _, request := range line.Requests() {
			if !harmless.MatchString(request) {
				t.Errorf("the scan sent %q", request)
			}
		}

		starter := string(result.Starter())
		for _, text := range []string{"input: 4-20mA # read", "output: 0-10V # read", "format: percent # read", "sensor: FILL_IN # one of pt, cu", `"-3276.8"`} {
			if !strings.Contains(starter, text) {
				t.Errorf("the starter config lacks %q:\n%s", text, starter)
			}
		}
		if _, err := config.Parse("starter.yaml", []byte(starter)); err == nil || !strings.Contains(err.Error(), "the choices are pt, cu") {
			t.Errorf("before it is filled in, the starter config gives %v", err)
		}
		c, err := config.Parse("starter.yaml", []byte(strings.Replace(starter, ": FILL_IN", ": pt", 1)))
		if err != nil || len(c.Devices) != 7 || len(slices.Collect(c.Map.Values())) != 44 {
			t.Errorf("%v\n%s", err, starter)
		}
	})
}

func TestScanTriesEachBaudRateAndNotesWhatIsOdd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		line := testbed.NewLine()
		echo := func(request []byte) []testbed.Piece { return []testbed.Piece{{Data: request}} }
		modules := map[int]testbed.Responder{
			9600:  testbed.Together(echo, (&testbed.Slave{Address: 1}).Respond, testbed.Table(map[string]string{rtu("04 03 0000 0001"): "04 03 02 00 00 44 74"})),
			19200: testbed.Together(echo, (&testbed.Slave{Address: 2}).Respond, (&testbed.Slave{Address: 3}).Respond),
		}
		result, found := search(t, line, func(c serialbus.Config) { line.Respond(modules[c.Baud]) }, 9600, 19200)
		if want := "1 rtu - 9600 8N1 - -\n2 rtu - 19200 8N1 - -\n3 rtu - 19200 8N1 - -\n"; found != want {
			t.Errorf("found\n%swant\n%s", found, want)
		}
		if len(result.Hints) != 1 || !strings.Contains(result.Hints[0], "rtu address 4: the reply's CRC has its two bytes reversed") {
			t.Errorf("the hints are %q", result.Hints)
		}
		c, err := config.Parse("starter.yaml", result.Starter())
		if err != nil || len(c.Devices) != 2 || c.Buses[0].Line.Baud != 19200 || !c.Buses[0].Line.Echo {
			t.Errorf("%v\n%s", err, result.Starter())
		}
	})
}
