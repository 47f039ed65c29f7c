package released

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/busloom/busloom/internal/testbed"
)

// The modules give ordinary readings in the first round, and limits and markers
// of faults in the others. Writes change nothing.
const rounds = 3

// answer returns the reply to a frame, as testbed spells it.
func answer(frame []byte, modules map[byte]textModule, round int) string {
	if body := testbed.Unframe(frame, false); body != nil {
		if body[0] == 0 {
			return ""
		}
		return testbed.RTU(testbed.Hex(answerModbus(body, round)))
	}
	if body := testbed.Unframe(frame, true); body != nil {
		return testbed.ASCII(testbed.Hex(answerModbus(body, round)))
	}
	address, err := strconv.ParseUint(string(frame[1:3]), 16, 8)
	if err != nil { // a command for all
		return ""
	}
	return modules[byte(address)].answer(strings.TrimSuffix(string(frame), "\r"), round)
}

// answerModbus takes and returns an address and a PDU.
func answerModbus(request []byte, round int) []byte {
	function, start, count := request[1], int(request[2])<<8|int(request[3]), int(request[4])<<8|int(request[5])
	var data []byte
	switch function {
	case 1, 2:
		data = make([]byte, (count+7)/8)
		for i := range count {
			data[i/8] |= byte(uint16(0x9D2B)>>((start+i+5*round)%16)&1) << (i % 8)
		}
	case 3, 4:
		limits := []int{0x8000, 0xFFFF, 0, 0x7FFF, 4000, 0xF830, 0x4148}
		for n := start; n < start+count; n++ {
			word := (1234 + 397*n) % 4001
			if round > 0 {
				word = limits[(n+3*round)%len(limits)]
			}
			data = append(data, byte(word>>8), byte(word))
		}
	default:
		return request[:6]
	}
	return append([]byte{request[0], function, byte(len(data))}, data...)
}

// A textModule speaks ZLG or ADAM.
type textModule struct {
	kind     string // its profile, format and range
	checksum bool
}

func (m textModule) answer(command string, round int) string {
	if m.checksum {
		command = command[:len(command)-2]
	}
	address := command[1:3]
	command = command[:1] + "aa" + command[3:]
	reply := "?aa"
	for _, r := range textReplies {
		if r.kind.MatchString(m.kind) && r.command.MatchString(command) {
			reply = r.command.ReplaceAllString(command, r.replies[round%len(r.replies)])
			break
		}
	}
	switch reply = strings.ReplaceAll(reply, "aa", address); {
	case reply == "":
		return ""
	case m.checksum:
		return testbed.Summed(reply)
	}
	return reply + "\r"
}

type textReply struct {
	kind, command *regexp.Regexp
	replies       []string // by round
}

func says(kind, command string, replies ...string) textReply {
	return textReply{regexp.MustCompile("^" + kind), regexp.MustCompile("^" + command + "$"), replies}
}

// The first that fits is given. In these, aa is the module's address.
var textReplies = []textReply{
	says("adam-4015 hex", `#aa`, ">12347FFF8000C0004000FFFE", ">FFFF0000    00017FFE8001"),
	says("adam-4015", `#aa`, ">+025.12-010.50+100.00+000.00+099.99-000.01", ">+9999-0000+999999-999999-000000+012.50", ">+888888-888888+9999.9-9999.9       +012.50"),
	// The release serves a thermocouple's FFFF and 0000 as about 0 °C. That is a wrong value, and is not promised.
	says("adam-4018 hex ([JKTERSB]|0[EF]|1[0-4])$", `#aa`, ">12347FFF8000C0004000FFFE00012000", ">7FFE8001    00021000300050006000"),
	says("adam-401[78] hex", `#aa`, ">12347FFF8000C0004000FFFE00012000", ">FFFF0000    00021000300050006000"),
	says("adam-401[78]", `#aa`, ">+025.12-010.50+100.00+000.00+1.2345-0.0001+07.500+004.00",
		">+9999-0000+999999-999999-000000+012.50+001.00+002.00", ">+888888-888888+9999.9-9999.9       +012.50+001.00+002.00"),
	says("adam-4021 engineering", `\$aa6`, "!aa07.500", "!aa00.000", "!aa20.000"),
	says("adam-4021 percent", `\$aa6`, "!aa+037.50", "!aa+000.00", "!aa+100.00"),
	says("adam-4021 hex", `\$aa6`, "!aa5A3", "!aa000", "!aaFFF"),
	says("adam-4024", `\$aa6C(\d)`, "!aa+0${1}.500", "!aa1${1}.250", "!aa-0${1}.125"),
	says("adam-4024", `\$aaI`, "!aa05", "!aaC", "!aa0009"),
	says("adam-405[015]", `\$aa6`, "!A31D00", "!5C6200"),
	says("adam-406[08]", `\$aa6`, "!0B0000", "!040000"),
	says("adam-4080", `#aa(\d)`, ">0012D68${1}", ">FFFFFFFF", ">00000000"),
	says("adam-4080", `\$aa6\d`, "!aa"),
	says("adam-40[256]", `#aa.+`, ">"),
	says("flex-3015", `#aa`, ">+0021.7-0012.3+0400.0+0000.0+0125.0+0080.0+0200.5+0001.0", ">-3276.8+3200.0-0040.0+0000.1-3276.8+0399.9+0000.0+0010.0"),
	says("i-7060", `@aa`, ">0B06", ">0409"),
	says("i-7060", `@aa.`, ">"),

	says("rsm-5502 engineering", `#aa`, ">+0021.7-0012.3+0850.0+0000.0+0408.3"),
	says("rsm-5502 percent", `#aa`, ">+021.70-012.30+100.00+000.00+048.03"),
	says("rsm-5502 adc", `#aa`, ">83457000FFFF8000BD7B"),
	says("rsm-5502 engineering", `\$aa4`, "!aa1+0022.7-0013.3+0150.0+0000.1+0108.3", "!aa0+0022.7-0013.3+0150.0+0000.1+0108.3"),
	says("rsm-5502 percent", `\$aa4`, "!aa1+022.70-013.30+099.00+000.01+038.03"),
	says("rsm-5502 adc", `\$aa4`, "!aa184457100FFFE8001AD7B"),
	says("rsm-5502", `@aaDI`, "!aa00200", "!aa30100", "!aaG0300"),
	says("rsm-5502", `\$aa6`, "!aa1B"),
	says("rsm-5502", `\$aa8C(\d)`, "!aaC${1}R1${1}"),
	says("rsm-5502", `\$aaB`, "!aa06"),
	says("rsm-5502", `@aa(\d)RH`, "!aaC12${1}"),
	says("rsm-5502", `@aa(\d)RL`, "!aa734${1}"),
	says("rsm-5502", `@aaRDO`, "!012C0002"),
	says("rsm-5502", `\$aaM`, "!aa5502"),
	says("rsm-5502", `\$aaF`, "!aa0102"),
	says("rsm-5502", `\$aa2`, "!aaFF0348"),
	says("rsm-5502", `&aaZYMBRE`, ""),
	says("rsm-5502", `.+`, "!aa"),

	says("every-key-module", `#aa`, ">+012.50-003.25", ">+999.99+100.00"),
	says("every-key-module", `\$aaR`, "!aa005", "!aa10A"),
	says("every-key-module", `\$aaW.+`, "!aa"),
}
