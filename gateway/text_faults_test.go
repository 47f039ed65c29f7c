package gateway

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// voltmeter answers with bare numbers, so nothing in a reply tells what it is.
const voltmeter = `
points:
  a: { read: { send: "A?\n", reply: "{value:number}\n" } }
  b: { read: { send: "B?\n", reply: "{value:number}\n" } }
  go: { trigger: 1, write: { send: "GO\n", reply: none } }`

var meterRules = []string{"at: holding.0, from: m.a, type: uint16", "at: holding.1, from: m.b, type: uint16", "at: coil.0, from: m.go"}

const (
	readA, valueA = "01 03 00 00 00 01", "03 02 04 57" // 1111
	readB, valueB = "01 03 00 01 00 01", "03 02 08 AE" // 2222
	fireGo        = "01 05 00 00 FF 00"
)

var meterReplies = map[string]string{"A?\n": "1111\n", "B?\n": "2222\n"}

func piece(after time.Duration, text string) testbed.Piece {
	return testbed.Piece{After: after, Data: []byte(text)}
}

// slowVoltmeter is a voltmeter that works off its requests one by one, and may pause in a reply.
func slowVoltmeter(delay, pause time.Duration) testbed.Responder {
	var free time.Time
	return func(request []byte) []testbed.Piece {
		reply := meterReplies[string(request)]
		start := max(time.Until(free), 0) + delay
		free = time.Now().Add(start + pause)
		return []testbed.Piece{piece(start, reply[:2]), piece(start+pause, reply[2:])}
	}
}

func TestSlowInstrumentNeverGivesAnotherValue(t *testing.T) {
	for _, keys := range []string{"retries: 0", "retries: 1", "timeout: 50ms, retries: 2", "timeout: 200ms, retries: 0"} {
		for _, delay := range []time.Duration{20, 120, 350, 700, 1400, 2500} {
			for _, pause := range []time.Duration{0, 100, 400} {
				withRig(t, instrument(t, "", voltmeter).with("max_age: 0, "+keys).config(meterRules...), func(r *rig) {
					r.a.Respond(slowVoltmeter(delay*time.Millisecond, pause*time.Millisecond))
					c, served := r.connect(), 0
					for i := range 40 {
						request, want := readA, valueA
						if i%2 == 1 {
							request, want = readB, valueB
						}
						switch got := c.ask(request); got {
						case want:
							served++
						case "83 0B", "83 06":
							time.Sleep(time.Duration(i%7) * 130 * time.Millisecond)
						default:
							t.Fatalf("%s, %d ms late with a pause of %d ms: read %d got %s", keys, delay, pause, i, got)
						}
					}
					if served == 0 && delay == 20 && pause <= 100 {
						t.Errorf("%s: a prompt instrument was never read", keys)
					}
				})
			}
		}
	}
}

func TestTailOfALineIsNoNumber(t *testing.T) {
	withRig(t, instrument(t, "", voltmeter).config(meterRules...), func(r *rig) {
		script := [][]testbed.Piece{
			{piece(5*time.Millisecond, "ERROR ")},
			{piece(5*time.Millisecond, "113\n")}, // right behind the retry
			testbed.Say("1111\n"),
		}
		r.a.Respond(func([]byte) (pieces []testbed.Piece) {
			pieces, script = script[0], script[1:]
			return pieces
		})
		r.connect().expect(readA, valueA)
	})
}

func TestReplySplitAtAnyByteGivesTheSameValue(t *testing.T) {
	const reply = "S S   -1.25E+2 g\r\n"
	withRig(t, specimen{t, "profile: mt-sics, max_age: 0, retries: 0"}.config("at: holding.0, from: m.weight"), func(r *rig) {
		c := r.connect()
		for i := 1; i < len(reply); i++ {
			r.a.Respond(func([]byte) []testbed.Piece {
				return []testbed.Piece{piece(5*time.Millisecond, reply[:i]), piece(100*time.Millisecond, reply[i:])}
			})
			c.expectFloats(readNumbers(0, 1), 0, -125)
		}
	})
}

func TestCopyOfARequestIsAnEchoOnlyIfAReplyFollows(t *testing.T) {
	config := `
buses: { a: { port: A, retries: 0 } }
devices:
  m: { bus: a, max_age: 0, ` + instrument(t, "", voltmeter).keys + ` }
  plc: { bus: a, address: 1 }
map: [{ ` + strings.Join(meterRules, " }, { ") + ` }, { at: holding.9, from: plc.holding.0 }]`

	withRig(t, config, func(r *rig) {
		write := rtu("01 06 0000 0007")
		r.play("A?\n", "A?\n", write, write)
		c := r.connect()
		c.expect(readA, "83 0B")
		r.wantLog("the request came back as itself, and nothing else")
		c.expect("01 06 00 09 00 07", "06 00 09 00 07") // its reply is not taken for an echo
	})
	withRig(t, config, func(r *rig) { // no echo came before the first reply, so the copy is the instrument's
		r.play("A?\n", "1111\n", "GO\n", "GO\n")
		c := r.connect()
		c.expect(readA, valueA)
		c.expect(fireGo, "85 04")
	})
	withRig(t, config, func(r *rig) {
		r.play("A?\n", "A?\n1111\n", "GO\n", "GO\n")
		c := r.connect()
		c.expect(readA, valueA)
		c.expect(fireGo, "05 00 00 FF 00")
	})
}

func TestEchoIsNoAcknowledgement(t *testing.T) {
	const write = "0421001006111111020\r"
	config := strings.Replace(instrument(t, "042", pfeiffer).config("at: coil.0, from: m.pump"), "port: A", "port: A, echo: true", 1)
	withRig(t, config, func(r *rig) {
		r.play(write, write+write, write, write)
		c := r.connect()
		c.expect(fireGo, "05 00 00 FF 00")
		c.expect(fireGo, "85 0B")
	})
}

func TestInstrumentIsSentNoLoneCR(t *testing.T) {
	config := `
buses: { a: { port: A } }
devices:
  m: { bus: a, ` + instrument(t, "", voltmeter).keys + ` }
  plc: { bus: a, address: 1 }
  io: { bus: a, address: 1, profile: i-7060 }
map: [{ at: holding.0, from: m.a, type: uint16 }, { at: holding.1, from: plc.holding.0 }, { at: coil.0, from: io.do }]`
	withRig(t, config, func(r *rig) {
		r.play(rtu("01 03 0000 0001"), rtu("01 03 02 08AE"), "A?\n", "1111\n", "\r", "", "@01\r", ">0903\r")
		c := r.connect()
		c.expect(readB, valueB)
		c.expect(readA, valueA)
		c.expect("01 01 00 00 00 04", "01 01 09")
	})
}

func TestCommandToAllModulesWaitsForNothing(t *testing.T) {
	s := specimen{t, "address: 1, profile: i-7060, timeout: 2s"}
	withRig(t, s.config("at: coil.0, from: m.watchdog", "at: coil.1, from: m.do"), func(r *rig) {
		r.play("~**\r", "", "@01F\r", "!\r", "~**\r", "?01\r")
		c := r.connect()
		between(t, "the command", c.expect(fireGo, "05 00 00 FF 00"), 0, 50*time.Millisecond)
		// A refusal would be in doubt if the command were still owed a reply.
		between(t, "the next write", c.expect("01 0F 00 01 00 04 01 0F", "8F 04"), 0, 50*time.Millisecond)
		c.expect(fireGo, "85 04")
	})
}

func TestHintSaysWhereTheTemplateStopsFitting(t *testing.T) {
	for _, c := range []struct{ keys, point, request, reply, want string }{
		{"profile: mt-sics", "weight", "SI\r\n", "S S   1.00 kg\r\n", `stops fitting at character 12: expected "g\r\n", found "kg\r\n"`},
		{"profile: mt-sics", "weight", "SI\r\n", "S S   1.00 g\r", `stops fitting at character 14: expected "\n", found nothing more`},
		{"profile: d1000, address: 1", "ai", "#1RDEA\r", "*1RD+00072.10A5\r", `the check is "A5", and by sum-hex it should be "A4"`},
		{"profile: i-7060, address: 1", "di", "@01\r", ">09\r", `for di, ">{OO:2}{value:hex2}" stops fitting at character 4: expected hex2`},
	} {
		withRig(t, specimen{t, c.keys + ", retries: 0"}.config("at: holding.0, type: float32, from: m."+c.point), func(r *rig) {
			r.play(c.request, c.reply)
			r.connect().expect(readNumbers(0, 1), "83 0B")
			r.wantLog(strings.Trim(fmt.Sprintf("%q", c.want), `"`))
		})
	}
}

func TestErraticInstrumentNeverGivesAnotherValue(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		keys := fmt.Sprintf("max_age: 0, timeout: %dms, retries: %d", 30+random.IntN(400), random.IntN(3))
		withRig(t, instrument(t, "", voltmeter).with(keys).config(meterRules...), func(r *rig) {
			var free time.Time
			temper := rand.New(rand.NewPCG(seed, 1))
			sometimes := func(oneIn int, most time.Duration) time.Duration {
				if temper.IntN(oneIn) > 0 {
					return 0
				}
				return time.Duration(temper.Int64N(int64(most)))
			}
			r.a.Respond(func(request []byte) []testbed.Piece {
				reply := meterReplies[string(request)]
				switch temper.IntN(12) {
				case 0:
					return nil
				case 1:
					reply = "ERR 113\n"
				}
				start := max(time.Until(free), 0) + 5*time.Millisecond + sometimes(5, 1500*time.Millisecond)
				end, cut := start+sometimes(4, time.Second), 1+temper.IntN(len(reply)-1)
				free = time.Now().Add(end)
				return []testbed.Piece{piece(start, reply[:cut]), piece(end, reply[cut:])}
			})
			c, served := r.connect(), 0
			for i := range 60 {
				which := random.IntN(2)
				switch got := c.ask([]string{readA, readB}[which]); got {
				case []string{valueA, valueB}[which]:
					served++
				case "83 0B", "83 06":
					time.Sleep(time.Duration(random.IntN(2000)) * time.Millisecond)
				default:
					t.Fatalf("seed %d, %s: read %d got %s", seed, keys, i, got)
				}
			}
			if served == 0 {
				t.Errorf("seed %d, %s: the instrument was never read", seed, keys)
			}
		})
	}
}
