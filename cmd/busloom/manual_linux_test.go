package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/busloom/busloom/internal/testbed"
)

// example returns the code blocks under a heading of the manual, by language.
func example(t *testing.T, page, heading string) map[string][]string {
	text, err := os.ReadFile("../../docs/" + page)
	must(t, err)
	_, section, found := strings.Cut(string(text), "# "+heading+"\n")
	if !found {
		t.Fatalf("%s has no heading %q", page, heading)
	}
	section, _, _ = strings.Cut(section, "\n##")
	blocks := map[string][]string{}
	for _, m := range regexp.MustCompile("(?s)```(\\w+)\n(.*?)```").FindAllStringSubmatch(section, -1) {
		blocks[m[1]] = append(blocks[m[1]], m[2])
	}
	return blocks
}

// shell runs commands in a folder, as a reader would.
func shell(t *testing.T, dir, commands string) outcome {
	return execute(t, "sh", "-ec", `program=$1; busloom() { "$program" "$@"; }; cd "$2"; `+commands, "sh", binary, dir)
}

func TestManualImportsAMeter(t *testing.T) {
	t.Parallel()
	dir, blocks := t.TempDir(), example(t, "importing.md", "A meter with 40 values")
	list, err := os.ReadFile("../../examples/meter-list.csv")
	must(t, err)
	writeFile(t, filepath.Join(dir, "meter-list.csv"), string(list))
	writeFile(t, filepath.Join(dir, "metering.yaml"), blocks["yaml"][1])
	shell(t, dir, blocks["sh"][0]).want(t, 0, "40 rows converted into 40 points, 0 left")
	if profile := shell(t, dir, "cat meter.yaml").stdout; !strings.Contains(profile, blocks["yaml"][0]) || !strings.HasPrefix(string(list), blocks["csv"][0]) {
		t.Errorf("the manual shows another list or profile than\n%s", profile)
	}
	shell(t, dir, blocks["sh"][1]).want(t, 0, "input.0 30001 float32 ABCD V read meter.Voltage_L1 input.0", "input.78 30079 float32 ABCD kWh read meter.Total_energy input.78")
}

func TestManualMapsTwelveModules(t *testing.T) {
	t.Parallel()
	dir, blocks := t.TempDir(), example(t, "configuration.md", "Many identical devices")
	writeFile(t, filepath.Join(dir, "twelve.yaml"), blocks["yaml"][0])
	shell(t, dir, blocks["sh"][0]).want(t, 0, "discrete.10 10011 bit read io2.di.0", "coil.117 00118 bit read/write io12.do.7", "discrete.211 10212 bit read io12.online")

	g := runConfig(t, onAnyPort+strings.Replace(blocks["yaml"][0], "ttyUSB0", "ttyUSB0, timeout: 30s", 1), "--simulate")
	busloom(t, "write", "io12.do.7", "1", "-c", g.file, "--server", g.address).want(t, 0)
	busloom(t, "read", "io12.*", "io11.do.7", "-c", g.file, "--server", g.address).want(t, 0, "io12.do.7 coil.117 1", "io12.online discrete.211 1", "io11.do.7 coil.107 0")
}

func TestManualChangesAnAddress(t *testing.T) {
	t.Parallel()
	line := testbed.NewPty(t, testbed.Table(map[string]string{
		testbed.RTU("01 06 000C 0007"): testbed.RTU("01 06 000C 0007"),
		testbed.RTU("07 03 000C 0001"): testbed.RTU("07 03 02 0007"),
	}))
	commands := example(t, "commissioning.md", "Change a device's address")["sh"][0]
	shell(t, t.TempDir(), strings.ReplaceAll(commands, "/dev/ttyUSB0", line.Path+" --timeout 30s")).want(t, 0, "address holding.12 7")
	if heard := line.Requests(); len(heard) != 2 {
		t.Errorf("the module heard %q, want one write and one read", heard)
	}
}

func TestManualReadsAnIndicator(t *testing.T) {
	t.Parallel()
	profile := writeFile(t, filepath.Join(t.TempDir(), "indicator.yaml"), example(t, "profiles.md", "Devices that send unasked")["yaml"][0])
	for frame, want := range map[string]string{
		`ST,GS,+0012.34kg\r\n`: "weight 12.34 kg stable 1",
		`US,NT,-0000.50kg\r\n`: "weight -0.5 kg stable 0",
		`OL,GS,+9999.99kg\r\n`: "weight no reading (a fault) stable no reading (a fault)",
	} {
		busloom(t, "profiles", profile, "--try", frame).want(t, 0, want)
	}
}
