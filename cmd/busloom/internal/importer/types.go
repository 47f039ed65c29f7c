package importer

import (
	"regexp"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/mapping"
)

// A kind is what a type's name says.
type kind struct {
	mapping.Type
	order   mapping.Order
	isByte  bool // half a register
	unsized bool // a size column may widen it
	isText  bool
}

func (k kind) known() bool { return k.Type != "" || k.isText }

var (
	// packed are the letters of Python's struct module, which come after a sign for the order.
	packed = map[byte]mapping.Type{
		'h': mapping.Int16, 'H': mapping.Uint16, 'i': mapping.Int32, 'I': mapping.Uint32, 'l': mapping.Int32, 'L': mapping.Uint32,
		'q': mapping.Int64, 'Q': mapping.Uint64, 'e': mapping.Float16, 'f': mapping.Float32, 'd': mapping.Float64,
	}
	// listTypes are names that a list may have, beside those that a config takes.
	listTypes = []struct {
		names *regexp.Regexp
		kind  kind
	}{
		{regexp.MustCompile(`^(u|uint|unsigned|unsignedint|unsignedinteger|无符号|无符号整[型数])$`), kind{Type: mapping.Uint16, unsized: true}},
		{regexp.MustCompile(`^(s|int|integer|signed|signedint|signedinteger|有符号|有符号整[型数])$`), kind{Type: mapping.Int16, unsized: true}},
		{regexp.MustCompile(`^(byte|u8|uint8t?|int8u|usint|uchar|8bit|8bitflags|unsignedchar|enum8)$`), kind{Type: mapping.Uint16, isByte: true}},
		{regexp.MustCompile(`^(s8|i8|int8t?|sint8|sbyte)$`), kind{Type: mapping.Int16, isByte: true}},
		{regexp.MustCompile(`^(enum|bitmap|bitfield|bitmask|flags|hex)$`), kind{Type: mapping.Uint16, unsized: true}},
		{regexp.MustCompile(`^((enum|bitmap|bitfield|bitmask|bits?|bool|acc|hex)16|16bit(flags)?|16位无符号.*|无符号16位.*)$`), kind{Type: mapping.Uint16}},
		{regexp.MustCompile(`^((enum|bitmap|bitfield|bitmask|bits?|acc)32|32bitflags|32位无符号.*|无符号32位.*|无符号长整型)$`), kind{Type: mapping.Uint32}},
		{regexp.MustCompile(`^(acc64|bitfield64)$`), kind{Type: mapping.Uint64}},
		{regexp.MustCompile(`^(sunssf|16位有符号.*|有符号16位.*|短整型)$`), kind{Type: mapping.Int16}},
		{regexp.MustCompile(`^(32位有符号.*|有符号32位.*|长整型)$`), kind{Type: mapping.Int32}},
		{regexp.MustCompile(`^(ieee754(float)?|floatingpoint|gleitkomma(zahl)?|fließkomma(zahl)?|(32位|单精度)?浮点[型数]?)$`), kind{Type: mapping.Float32}},
		{regexp.MustCompile(`^(双精度(浮点[型数]?)?)$`), kind{Type: mapping.Float64}},
		{regexp.MustCompile(`^(布尔型?|位|开关量|binary|digital)$`), kind{Type: mapping.Bit}},
		{regexp.MustCompile(`^bcd$`), kind{Type: mapping.BCD16}},
		{regexp.MustCompile(`^lbcd$`), kind{Type: mapping.BCD32}},
		{regexp.MustCompile(`^(str|string|ascii|utf8|char|text|字符串)\d*$`), kind{isText: true}},
	}
	// spelt matches names such as "16-bit unsigned integer" and "signed 32 bit".
	spelt       = regexp.MustCompile(`^(?:(16|32|64)(?:bits?)?)?(unsigned|signed|float|floatingpoint|real)(?:int|integer)?(?:(16|32|64)(?:bits?)?)?(?:int|integer)?$`)
	orderSuffix = regexp.MustCompile(`^(.+?)(abcd|cdab|badc|dcba|be|bigendian)$`)
)

func parseType(cell string) kind {
	if len(cell) == 2 && packed[cell[1]] != "" {
		if order := map[byte]mapping.Order{'>': mapping.ABCD, '!': mapping.ABCD, '<': mapping.DCBA}[cell[0]]; order != "" {
			return kind{Type: packed[cell[1]], order: order}
		}
	}
	name := fold(cell)
	for _, t := range listTypes {
		if t.names.MatchString(name) {
			return t.kind
		}
	}
	if t, ok := profile.TypeNamed(name); ok {
		return kind{Type: t}
	}
	if m := spelt.FindStringSubmatch(name); m != nil {
		prefix := map[byte]string{'u': "uint", 's': "int", 'f': "float", 'r': "float"}[m[2][0]]
		t, _ := profile.TypeNamed(prefix + m[1] + m[3])
		return kind{Type: t}
	}
	if m := orderSuffix.FindStringSubmatch(name); m != nil {
		k := parseType(m[1])
		k.order, _ = parseOrder(m[2])
		return k
	}
	return kind{}
}

// parseOrder reads an order. "Little endian" is none: makers mean CDAB or DCBA by it.
func parseOrder(cell string) (mapping.Order, bool) {
	order, ok := map[string]mapping.Order{
		"abcd": mapping.ABCD, "bebe": mapping.ABCD, "be": mapping.ABCD, "big": mapping.ABCD, "bigendian": mapping.ABCD,
		"highwordfirst": mapping.ABCD, "mswfirst": mapping.ABCD, "大端": mapping.ABCD,
		"cdab": mapping.CDAB, "bele": mapping.CDAB, "lowwordfirst": mapping.CDAB, "lswfirst": mapping.CDAB, "wordswap": mapping.CDAB,
		"badc": mapping.BADC, "lebe": mapping.BADC, "dcba": mapping.DCBA, "lele": mapping.DCBA,
	}[fold(cell)]
	return order, ok
}

// settleOrders gives the user's order to the values of several registers that have none.
func (im *importer) settleOrders(entries []*entry) {
	for _, e := range entries {
		switch {
		case !e.isPoint() || e.Type.Registers() < 2:
		case e.Order == "" && im.Order == "":
			im.doubt(orderDoubt, e, "a %s has %d registers, and the high word may come first (ABCD) or last (CDAB)", e.Type, e.Type.Registers())
		case e.Order == "":
			e.Order = im.Order
		case im.Order != "" && im.Order != e.Order:
			im.overruled(orderDoubt)
		}
	}
}
