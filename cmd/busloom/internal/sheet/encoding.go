package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// notWestern matches what Windows-1252 makes of other code pages: characters
// that it lacks, long runs of accents, and the two halves of a UTF-8 character.
var notWestern = regexp.MustCompile(`[\x{80}-\x{9F}\x{FFFD}]|[^\x00-\x7F\x{A0}–—…]{4}|[ÂÃ][\x{A0}-\x{BF}]`)

// decode returns a file's text, and the name of the code page if it had to be found.
func decode(data []byte, named string) (text, codePage string, err error) {
	e := unicodeOf(data)
	switch {
	case e != nil:
	case named != "":
		if e, err = htmlindex.Get(named); err != nil {
			return "", "", fmt.Errorf("--encoding: %q is not known; write a name such as gbk, big5, shift_jis or windows-1251", named)
		}
	case utf8.Valid(data):
		e = unicode.UTF8
	case isGBK(data):
		e, codePage = simplifiedchinese.GB18030, "GBK"
	default:
		e, codePage = charmap.Windows1252, "Windows-1252"
	}
	if data, err = e.NewDecoder().Bytes(data); err != nil {
		return "", "", err
	}
	text = strings.TrimRight(string(data), "\x00\x1A")
	text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\uFEFF", "").Replace(text)
	if strings.Contains(text, "\x00") {
		return "", "", errors.New("this is neither text nor an XLSX workbook; save the list as CSV or XLSX")
	}
	if e == charmap.Windows1252 && named == "" {
		if at := notWestern.FindStringIndex(text); at != nil {
			return "", "", fmt.Errorf("line %d is not in UTF-8, UTF-16, GBK or Windows-1252; save the file as UTF-8, or name its encoding, as in --encoding windows-1251",
				1+strings.Count(text[:at[0]], "\n"))
		}
	}
	return text, codePage, nil
}

// unicodeOf returns the encoding that a byte-order mark or the zeros of UTF-16 show, or nil.
func unicodeOf(data []byte) encoding.Encoding {
	head := data[:min(len(data), 1024)]
	starts := func(s string) bool { return bytes.HasPrefix(head, []byte(s)) }
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case starts("\xEF\xBB\xBF") && utf8.Valid(data):
		return unicode.UTF8
	case starts("\xFF\xFE\x00\x00"), starts("\x00\x00\xFE\xFF"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xFF\xFE"), zeros[1] > len(head)/8 && zeros[1] > 4*zeros[0]:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xFE\xFF"), zeros[0] > len(head)/8 && zeros[0] > 4*zeros[1]:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// isGBK reports whether the bytes above ASCII come in pairs, most of which are
// everyday Chinese. Western text has pairs too (°C, öß), but their second byte is
// ASCII, or they stand inside a word.
func isGBK(data []byte) bool {
	lower := func(i int) bool { return 0 <= i && i < len(data) && 'a' <= data[i] && data[i] <= 'z' }
	everyday, other := 0, 0
	for i := 0; i < len(data); i++ {
		switch {
		case data[i] <= 0x80:
			continue
		case i+1 == len(data) || data[i+1] < 0x30 || 0x39 < data[i+1] && data[i+1] < 0x40:
			return false
		case data[i+1] <= 0x39: // half of a four-byte character, or a digit after a Western sign
		case data[i] > 0xA0 && data[i] < 0xD8 && data[i+1] > 0xA0 && (!lower(i-1) || !lower(i+2)):
			everyday++
		default:
			other++
		}
		i++
	}
	return everyday > 2*other
}
