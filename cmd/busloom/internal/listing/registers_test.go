package listing

import (
	"encoding/json"
	"io"
	"strings"
	"testing"

	"github.com/busloom/busloom/internal/config"
)

func printed(t *testing.T, printer func(io.Writer, *config.Config) error) string {
	t.Helper()
	c, err := config.Parse("test.yaml", []byte(`
buses: { 北线: { port: x, passthrough: [2-4, 9] } }
devices:
  "=1+1": { bus: 北线, address: 1, unit: 7, points: { "a,b;@c": { at: holding.0, type: int16, scale: 0.1, unit: "-°C" } } }
map:
  - { at: holding.9999, from: "=1+1.a,b;@c", order: CDAB, scale: -2, doc: "=A1" }
  - { at: 00017, from: "=1+1.holding.3", bit: 2, invert: true, read_only: true }`))
	var out strings.Builder
	if err == nil {
		err = printer(&out, c)
	}
	if err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestCSVOpensInASpreadsheetAndHasNoFormula(t *testing.T) {
	const want = "\uFEFFunit_id,at,table,address,reference,type,order,scale,offset,unit,access,source,in_device,doc\r\n" +
		"1,coil.16,coil,16,00017,bit,,1,0,,read,'=1+1.holding.3 bit 2 inverted,holding.3,\r\n" +
		"1,holding.9999,holding,9999,410000,float32,CDAB,-2,0,'-°C,read/write,\"'=1+1.a,b;'@c\",holding.0,'=A1\r\n"
	if got := printed(t, CSV); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestTable(t *testing.T) {
	const want = `UNIT ID  AT            REFERENCE  TYPE          UNIT     ACCESS      SOURCE                         IN DEVICE  DOC
1        coil.16       00017      bit                    read        =1+1.holding.3 bit 2 inverted  holding.3
1        holding.9999  410000     float32 CDAB  -°C ×-2  read/write  =1+1.a,b;@c                    holding.0  =A1

UNIT ID  PASSED THROUGH TO
2-4      the same rtu address on 北线
7        =1+1 (rtu address 1) on 北线
9        the same rtu address on 北线

DEVICE  TIME ON BUS  REQUESTS
=1+1    46 ms        holding.0, holding.3
        29 ms        with max_gap: auto there would be 1 in place of these 2

BUS   PORT  LOAD FROM POLLS
北线  x     0%
`
	if got := printed(t, Table); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestJSON(t *testing.T) {
	var got struct {
		Map         []struct{ At, Reference, Source string }
		PassThrough []struct{ Address int }
	}
	err := json.Unmarshal([]byte(printed(t, JSON)), &got)
	if err != nil || len(got.PassThrough) != 5 || got.Map[1].At != "holding.9999" || got.Map[1].Source != "=1+1.a,b;@c" {
		t.Errorf("got %+v, %v", got, err)
	}
}
