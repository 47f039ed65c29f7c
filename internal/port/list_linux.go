package port

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// List returns the serial ports. It opens none, since that would toggle their
// control lines and could reset what is connected.
func List() []Info { return listUnder("/") }

func listUnder(root string) (ports []Info) {
	read := func(path string) string {
		text, _ := os.ReadFile(path) // most of these files are optional
		return strings.TrimSpace(string(text))
	}
	stable := map[string]string{}
	for _, kind := range []string{"by-path", "by-id"} { // the latter wins
		links, _ := filepath.Glob(filepath.Join(root, "dev/serial", kind, "*"))
		for _, link := range links {
			if target, err := os.Readlink(link); err == nil {
				stable[filepath.Base(target)] = link
			}
		}
	}
	devices, _ := filepath.Glob(filepath.Join(root, "sys/class/tty/*/device"))
	for _, device := range devices {
		tty := filepath.Dir(device)
		p := Info{Name: filepath.Join(root, "dev", filepath.Base(tty)), Stable: stable[filepath.Base(tty)]}
		if _, err := os.Stat(p.Name); err != nil || read(tty+"/type") == "0" { // a ttyS without a UART
			continue
		}
		// The USB device is above the interface, which may be above the port.
		for _, up := range []string{"/../", "/../../"} {
			p.Adapter = cmp.Or(p.Adapter, strings.TrimSpace(read(device+up+"manufacturer")+" "+read(device+up+"product")))
		}
		ports = append(ports, p)
	}
	slices.SortFunc(ports, func(a, b Info) int { return cmp.Or(len(a.Name)-len(b.Name), cmp.Compare(a.Name, b.Name)) })
	return ports
}
