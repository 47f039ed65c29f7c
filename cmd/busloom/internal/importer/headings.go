package importer

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/busloom/busloom/internal/suggest"
)

// A role is what a column holds.
type role string

const (
	addressRole    role = "address"
	nameRole       role = "name"
	docRole        role = "doc"
	typeRole       role = "type"
	tableRole      role = "table"
	accessRole     role = "access"
	unitRole       role = "unit"
	scaleRole      role = "scale" // multiplies or divides
	multiplierRole role = "multiplier"
	divisorRole    role = "divisor"
	decimalsRole   role = "decimals"
	offsetRole     role = "offset"
	sizeRole       role = "size"
	bitRole        role = "bit"
	orderRole      role = "order"
	rawLowRole     role = "raw_low"
	rawHighRole    role = "raw_high"
	lowRole        role = "scaled_low"
	highRole       role = "scaled_high"
	negateRole     role = "negate"
)

// A heading lists the names of a role as fold gives them: whole ones, the best
// first, and parts that tell the role if no whole name fits.
type heading struct {
	role         role
	whole, parts []string
}

func names(r role, whole, parts string) heading {
	return heading{r, strings.Fields(whole), strings.Fields(parts)}
}

// Of two roles whose parts a heading has, it gets the earlier.
var headings = []heading{
	names(rawLowRole, "rawlow rawmin rawzero rawzeroscale", ""),
	names(rawHighRole, "rawhigh rawmax rawfull rawfullscale", ""),
	names(lowRole, "scaledlow scaledmin englow engmin eumin engzeroscale", ""),
	names(highRole, "scaledhigh scaledmax enghigh engmax eumax engfullscale", ""),
	names(negateRole, "negatevalue negate", ""),
	names(divisorRole, "divisor divisionfactor divider divideby teiler 除数", "divis divid teiler 除以"),
	names(multiplierRole, "multiplier multiplikator resolution res auflösung aufloesung 乘数 分辨率", "multipl resolution auflösung 乘以 分辨率"),
	names(decimalsRole, "decimals decimalplaces nachkommastellen dezimalstellen kommastellen 小数位 小数位数 小数点位数 小数点", "decimalp nachkomma 小数"),
	names(scaleRole, "scale scalefactor scalingfactor scaling gain factor faktor skalierung transform sf coefficient ratio conversion precision 系数 倍率 增益 比例 精度 倍数",
		"scalefac scaling scaler scalar gain factor faktor skalier umrechn coeff 系数 倍率 增益 比例 缩放 变比"),
	names(orderRole, "order byteorder wordorder endian endianness bytereihenfolge 字节序 字节顺序", "endian byteorder wordorder swap"),
	names(sizeRole, "size length len words bytes quantity qty count cnt registercount regcount nregs länge laenge größe anzahl 长度 数量 字节数 字数",
		"numberof noof numreg length size anzahl länge 长度 个数 数量"),
	names(tableRole, "table registertype regtype objecttype modbustype area functioncode function fc funktionscode funktion registertyp registerart tabelle 功能码 寄存器类型 寄存器区",
		"functioncode funktionscode 功能码"),
	names(accessRole, "access rw rdwr readwrite clientaccess writable writeable readonly zugriff schreibbar 读写 读写属性 属性 权限", "access readwrite zugriff lesenschreiben 读写"),
	names(typeRole, "datatype type format dataformat datentyp typ datenformat 数据类型 类型 数据格式 格式", "datatype datentyp 数据类型"),
	names(unitRole, "unit units engunits uom einheit 单位", "unit einheit 单位"),
	names(bitRole, "bit bitno bitnumber bitposition bitoffset bitindex bitnr 位 位号", ""),
	names(offsetRole, "offset valueoffset 偏移 偏移量", ""),
	names(addressRole, "address addr registeraddress modbusaddress startaddress adresse registeradresse adr 地址 寄存器地址 register modbusregister reg registers registernumber registerno regno registernummer registernr start reference 寄存器 寄存器号 hex dec dez decimal 十六进制 十进制",
		"addr adresse startreg 地址"),
	names(nameRole, "name variablename tagname pointname registername signalname parametername tag variable parameter signal point label item designation bezeichnung messwert messgröße datenpunkt 名称 信号名称 参数名称 变量名 参数 数据项",
		"name bezeichnung 名称"),
	names(docRole, "description desc doc meaning definition content beschreibung bedeutung inhalt 描述 说明 含义 定义 内容 comment comments notes note remarks remark kommentar bemerkung 备注",
		"descri beschreib 描述 说明"),
}

var (
	// foreign headings look like one of ours, and are about something else.
	foreign     = regexp.MustCompile(`^(slave|device|station|ip|unit|server|geräte|从站|从机|设备|end)(add?r|id|地址)|^(scaled|respect)datatype|^(unit|units)details`)
	headingPart = regexp.MustCompile(`[^/()（）\[\]\n]+`)
)

// fold leaves a text's letters and digits, in lower case.
func fold(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKC.String(s))
}

// byPart is the rank of a heading that only has a part of a name.
const byPart = 1000

// roleOf returns the role that a heading names, or "". A lower rank fits better.
// A heading may have a remark in brackets, or be in two languages.
func roleOf(text string) (r role, rank int) {
	whole := fold(text)
	if whole == "" || len(whole) > 80 || foreign.MatchString(whole) {
		return "", 0
	}
	for _, name := range append([]string{text}, headingPart.FindAllString(text, -1)...) {
		name = fold(name)
		for _, h := range headings {
			if i := slices.Index(h.whole, name); i >= 0 {
				return h.role, i
			}
		}
	}
	for _, h := range headings {
		if containsAny(whole, h.parts...) {
			return h.role, byPart
		}
	}
	return "", 0
}

func containsAny(s string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(s, part) })
}

// A Column is the user's word on which column has a role.
type Column struct {
	role role
	name string // its heading, or its number from 1; empty for none
}

// ParseColumn reads ROLE=NAME.
func ParseColumn(s string) (Column, error) {
	typed, name, ok := strings.Cut(s, "=")
	if !ok {
		return Column{}, fmt.Errorf("%q needs what the column holds and its heading, as in address=Register", s)
	}
	if typed = strings.ToLower(strings.TrimSpace(typed)); typed == "description" {
		typed = string(docRole)
	}
	var roles []string
	for _, h := range slices.Backward(headings) {
		roles = append(roles, string(h.role))
	}
	if !slices.Contains(roles, typed) {
		return Column{}, fmt.Errorf("there is no kind of column %q; %s", typed, suggest.Name(typed, "kinds", roles))
	}
	return Column{role(typed), strings.TrimSpace(name)}, nil
}
