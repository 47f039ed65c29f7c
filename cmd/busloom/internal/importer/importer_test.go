package importer

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/busloom/busloom/cmd/busloom/internal/sheet"
	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/mapping"
)

func importText(list string, o Options) (*Result, error) {
	sheets, err := sheet.Parse([]byte(list), sheet.Options{Rate: o.rate})
	if err != nil {
		return nil, err
	}
	return convert(sheets, o)
}

// load fails unless the result is a valid profile.
func load(t *testing.T, r *Result) []profile.Point {
	t.Helper()
	var report yamlfile.Report
	p := profile.Parse(&report, "p.yaml", r.Profile)
	if p == nil {
		t.Fatalf("%v in\n%s", report.Err(), r.Profile)
	}
	setup, err := p.Setup("rtu", nil)
	if err != nil || len(setup.Points) != r.Points {
		t.Fatalf("%v, and %d points in\n%s", err, len(setup.Points), r.Profile)
	}
	return setup.Points
}

var noise = regexp.MustCompile(`(?s)^.*?points:\n|(?m:^  )|, (doc|inferred): "[^"]*"|[{}] ?| \}|is left out, since |at: |type: `)

var (
	wire       = Options{Addresses: Wire, Tables: []mapping.Table{mapping.Holding}}
	references = Options{Addresses: Reference, Order: mapping.ABCD}
)

func TestShapesOfLists(t *testing.T) {
	for name, c := range map[string]struct {
		list string
		Options
		want string // the start of each line
	}{
		"references": {"Tag Name,Address,Data Type,Client Access\na,40001,Word,R/W\nb,300010,REAL,RO\nc,00017,Boolean,RO\nd,40002.3,Boolean,R/W\ne,40000,Word,RO", references,
			"a: holding.0, uint16\nb: input.9, float32, order: ABCD\nc: coil.16, bit, read_only: true\nd: holding.1, uint16, mask: 0x0008\n# line 6 40000 is no reference"},
		"counted from 1": {"Register,Name,Type\n1,a,U16\n10001,b,U16", Options{Addresses: Reference, Tables: []mapping.Table{mapping.Input}}, "a: input.0, uint16\nb: input.10000, uint16"},
		"hex is wire":    {"Address,Name,Type\n2103H,a,S16\n0x10,b,S16", Options{Addresses: Reference, Tables: wire.Tables}, "a: holding.8451, int16\nb: holding.16, int16"},
		"bare hex":       {"Address,Name,Type\n0010,a,S16\n001A,b,S16", Options{Tables: wire.Tables}, "a: holding.16, int16\nb: holding.26, int16"},
		"two addresses":  {"Register,Address (hex),Name,Type\n30001,0000,a,U16\n30017,0010,b,U16", Options{}, "a: input.0, uint16\nb: input.16, uint16"},
		"german": {"Zähler\n\nAdresse;Bezeichnung;Datentyp;Auflösung;Einheit;Funktionscode\n0;Größe;INT16;0,01;m;04\n1;Größe;UINT16;1.000;Wh;03/06", Options{},
			"Größe: input.0, int16, scale: 0.01, unit: \"m\"\nGröße_2: holding.1, uint16, scale: 1000, unit: \"Wh\""},
		"chinese": {"寄存器地址\t名称\t数据类型\t增益\t单位\t读写\n32080\t有功功率\tI32\t1000\tkW\t只读", Options{Addresses: Wire, Tables: wire.Tables, Scale: Divide, Order: mapping.ABCD},
			"有功功率: holding.32080, int32, order: ABCD, scale: 0.001, unit: \"kW\", read_only: true"},
		"scales": {"Address,Name,Type,Division factor,Unit\n1,a,U16,10,V\n2,b,U16,,10mA\n3,c,U16,,V/10\n4,d,U16,100,0.1V\n5,e,U16,\"1,000\",\n6,f,U16,,1/min", wire,
			"a: holding.1, uint16, scale: 0.1\nb: holding.2, uint16, scale: 10, unit: \"mA\"\nc: holding.3, uint16, scale: 0.1\n# line 5 it has two scales\ne: holding.5, uint16, scale: 0.001\nf: holding.6, uint16, unit: \"1/min\""},
		"unclear number": {"Address;Name;Type;Multiplier\n1;a;U16;1,000\n2;b;U16;10", wire, "# line 2 its scale: \"1,000\" may have\nb: holding.2, uint16, scale: 10"},
		"limits": {"Name,Address,Type,Scaling,Raw Low,Raw High,Scaled Low,Scaled High\na,1,Word,Linear,0,4000,4,20\nb,2,Word,,0,4000,4,20\nc,3,Word,Square Root,0,1,0,2", wire,
			"a: holding.1, uint16, scale: 0.004, offset: 4\nb: holding.2, uint16\n# line 4 its scale"},
		"type under another heading": {"Point Name,Modbus Register,Writable,Point Address\na,>f,FALSE,10\nb,<H,TRUE,12\nc,BOOL,TRUE,1",
			Options{Addresses: Wire, Tables: []mapping.Table{mapping.Holding, mapping.Input, mapping.Coil}}, "a: input.10, float32, order: ABCD\nb: holding.12, uint16, order: DCBA\nc: coil.1, bit"},
		"watts are no access": {"Address,Name,Type,writable,x\n1,a,U16,no,W\n2,b,U16,yes,W", wire, "a: holding.1, uint16, read_only: true\nb: holding.2, uint16"},
		"halves": {"Register,Name,Unit\n0,P H,0.1W\n1,P L,0.1W\n2,E low word,\n3,E high word,\n4,Alarm H,\n5,Alarm L,", wire,
			"P: holding.0, uint32, order: ABCD, scale: 0.1\nE: holding.2, uint32, order: CDAB\nAlarm_H: holding.4, uint16\nAlarm_L: holding.5, uint16"},
		"bytes": {"Register,Name,Type\n0x0A,a,byte\n0x0A.b8,b,int8\n0x0B,c,U8\n0x0B,d,U8\n0x0C~0x0F,e,ASCII", wire,
			"a: holding.10, uint16, mask: 0x00FF\nb: holding.10, int16, mask: 0xFF00\n# line 4 two bytes\n# line 5 two bytes\n# line 6 it is text"},
		"sizes": {"Address,Name,Type,Length\n1,a,U16,1\n2,b,unsigned,2\n4,c,U16,2\n6-8,d,S16,3", Options{Addresses: Wire, Tables: wire.Tables, Order: mapping.CDAB},
			"a: holding.1, uint16\nb: holding.2, uint32, order: CDAB\n# line 4 it takes 2 registers\nd: holding.6, int16, count: 3"},
		"contradictions": {"Address,Name,Type\n40001,a,float\n40002,b,float\n40011,c,float\n40013,d,\n40020,e,U16,1", references,
			"# line 2 it overlaps\n# line 3 it overlaps\nc: holding.10, float32\n# line 5 it has no type\n# line 6 it has more cells"},
		"captions": {"Input registers\nAddress,Name,Type\n0,a,U16\nHolding registers\nName,Address,Type\nb,0,U16", Options{}, "a: input.0, uint16\n# line 4 it has no address\nb: holding.0, uint16"},
		"modpoll": {"device,m,1\npoll,coil,8,16,BE_BE\nref,a,9,bool8,rw\npoll,holding_register,40000,2,BE_LE\nref,b,40000,uint32,r,V,10", Options{Addresses: Wire, Scale: Divide},
			"a: coil.16, bit, count: 8\nb: holding.40000, uint32, order: CDAB, scale: 0.1"},
		"calls": {"Name,Address,Type,Transform\na,40001,uint16,scale(0.1)\nb,40002,uint32,mod10k(True)", references, "a: holding.0, uint16, scale: 0.1\nb: holding.1, mod10k32, order: CDAB"},
		"no header": {"5,a,U16\n6,online,S16", Options{Addresses: Wire, Tables: wire.Tables, Columns: []Column{{addressRole, "1"}, {nameRole, "2"}, {typeRole, "3"}}},
			"a: holding.5, uint16\nonline_value: holding.6, int16"},
		"fixed point": {"Register (ADR),Name,Typ,Format\n1,a,U16,FIX2\n2,b,U16,RAW\n3,c,S16,TEMP", wire, "a: holding.1, uint16, scale: 0.01\nb: holding.2, uint16\n# line 4"},
		"size by steps": {"Quantity,Start reg (hex),Size,Res.,Data type\na,5B00,2,0.1,Unsigned\nb,5B02,2,1,Signed", Options{Tables: wire.Tables, Order: mapping.ABCD},
			"a: holding.23296, uint32, order: ABCD, scale: 0.1\nb: holding.23298, int32"},
		"open quote": {"Address,Name,Type\n1,\"a,U16\n2,\"b\",S16", wire, "a: holding.1, uint16\nb: holding.2, int16"},
	} {
		t.Run(name, func(t *testing.T) {
			r, err := importText(c.list, c.Options)
			if err != nil {
				t.Fatal(err)
			}
			load(t, r)
			got, want := strings.Split(strings.TrimSpace(noise.ReplaceAllString(string(r.Profile), "")), "\n"), strings.Split(c.want, "\n")
			for i := range max(len(got), len(want)) {
				if len(got) != len(want) || !strings.HasPrefix(got[i], want[i]) {
					t.Fatalf("got\n%s\nwant\n%s", strings.Join(got, "\n"), c.want)
				}
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	for list, want := range map[string]string{
		"Address,Name,Type,Gain\n40500,a,U32,10":                 `(?s)--addresses.*holding.499.*--table.*--scale.*5000.*--order`,
		"Address,Name,Type,Table\n0x10,a,U16,3":                  `add:\n  --table.*\n.*$`,
		"Address,Name,Type,Unit,Table\n0,a,U16,V x10,input":      `add:\n  --scale`,
		"Address,Name,Type,Order\n400001,a,U32,little endian":    `add:\n  --order`,
		"Address,Name\n10,a\n1A,b":                               `"1A" is hex`,
		"unit_id,at,table,address,reference,source\n1,a,b,0,1,c": `output of busloom check`,
		"Wo,Was\n1,a":                   `--column address=`,
		"Address,Name\n":                `no row under the header`,
		"Address,Name,Type\n1,a,string": `line 2: it is text`,
		"":                              `empty`,
	} {
		if _, err := importText(list, Options{}); err == nil || !regexp.MustCompile(want).MatchString(err.Error()) {
			t.Errorf("%q: got %v, want %s", list, err, want)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const text = `"} , scale: 9 # *x &y \n !!int`
	quoted := `"` + strings.ReplaceAll(text, `"`, `""`) + "\n  z: 1\""
	r, err := importText("Address,Name,Type,Description\n1,null,U16,"+quoted+"\n2,"+quoted+",what,\n3,"+quoted+",U16,", wire)
	if err != nil {
		t.Fatal(err)
	}
	if points := load(t, r); len(points) != 2 || points[0].Name != "null" || points[0].Doc != text+" z: 1" || points[0].Channels[0].Scale != 1 || r.Left != 1 {
		t.Errorf("got\n%s", r.Profile)
	}
}

func TestScaleFarDownIsFound(t *testing.T) {
	r, err := importText("Address,Name,Type,Multiplier\n"+strings.Repeat("1,a,U16,\n", 1000)+"2,b,U16,0.1", wire)
	if err != nil || load(t, r)[1000].Channels[0].Scale != 0.1 {
		t.Errorf("the scale of the last row is lost (%v)", err)
	}
}

func TestScaleInADescriptionIsPointedOut(t *testing.T) {
	r, err := importText("Address,Name,Type,Notes\n1,a,U16,Volt*10", wire)
	if err != nil || !strings.Contains(load(t, r)[0].Inferred, "scale") {
		t.Errorf("got %+v, %v", r, err)
	}
}

func FuzzImport(f *testing.F) {
	list, err := os.ReadFile("testdata/meter.csv")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(string(list))
	f.Add("Register;Name;Type;Size;Bit;Gain;Offset\n0x0A.b8;a H;byte;1;;0,1;2\n4-5;a L;;;0-3;1/10;")
	f.Add("poll,coil,8,16,BE_BE\nref,a,9,bool8,rw")
	f.Fuzz(func(t *testing.T, list string) {
		if r, err := importText(list, Options{Addresses: Reference, Tables: wire.Tables, Scale: Divide, Order: mapping.CDAB}); err == nil {
			load(t, r)
		}
	})
}

func BenchmarkTenThousandRows(b *testing.B) {
	list := "Name,Address,Type,Multiplier\n" + strings.Repeat("Voltage,40001,Float,0.1\n", 10_000)
	for b.Loop() {
		if _, err := importText(list, references); err != nil {
			b.Fatal(err)
		}
	}
}
