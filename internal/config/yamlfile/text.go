package yamlfile

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/busloom/busloom/internal/bounded"
)

// maxSize is some five times a map of 50,000 rules.
const maxSize = 16 << 20

// ReadFile reads a file, and no more of it than it takes to tell that it is too large.
func ReadFile(path string) ([]byte, error) { return bounded.ReadFile(path, maxSize, "YAML") }

var (
	lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")
	// The parser knows YAML 1.1 only, and our scalars are alike in both versions.
	versionDirective = regexp.MustCompile(`(?m)^%YAML 1\.2`)
)

// decode returns a file's text in UTF-8 with LF line ends. What is not text
// becomes U+FFFD, which is harmless in a comment and refused anywhere else: the
// code page of such bytes is anybody's guess.
func decode(data []byte) string {
	fallback := unicode.UTF8
	head := data[:min(len(data), 256)]
	if zeros := bytes.Count(head, []byte{0}); len(head) >= 2 && zeros > len(head)/8 { // UTF-16 without its mark
		order := unicode.LittleEndian
		if bytes.IndexByte(head, 0)%2 == 0 {
			order = unicode.BigEndian
		}
		fallback = unicode.UTF16(order, unicode.IgnoreBOM)
	}
	if decoded, _, err := transform.Bytes(unicode.BOMOverride(fallback.NewDecoder()), data); err == nil {
		data = decoded
	}
	text := strings.Trim(string(data), "\uFEFF\x00\x1A")
	text = strings.Map(func(r rune) rune {
		// The parser refuses controls, and takes NEL, LS and PS for line ends.
		if r < ' ' && r != '\t' && r != '\n' || 0x7F <= r && r <= 0x9F || r == 0x2028 || r == 0x2029 || r == 0xFEFF || r == 0xFFFE || r == 0xFFFF {
			return utf8.RuneError
		}
		return r
	}, lineEnds.Replace(text))
	if strings.Contains(text, "%YAML") {
		text = versionDirective.ReplaceAllString(text, "%YAML 1.1")
	}
	return text
}
