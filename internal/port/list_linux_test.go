package port

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestListFindsAdaptersAndTheirStableNames(t *testing.T) {
	root := t.TempDir()
	create := func(name string, write func(path string) error) {
		path := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := write(path); err != nil {
			t.Fatal(err)
		}
	}
	for name, text := range map[string]string{
		"dev/ttyUSB0": "", "dev/ttyS0": "", "dev/ttyS1": "", "dev/tty1": "", "sys/class/tty/tty1/dev": "",
		"sys/class/tty/ttyS0/type": "4\n", "sys/class/tty/ttyS0/device/id": "", "sys/class/tty/ttyS1/type": "0\n", "sys/class/tty/ttyS1/device/id": "",
		"sys/usb/manufacturer": "FTDI\n", "sys/usb/product": "FT232R\n", "sys/usb/if0/ttyUSB0/id": "",
	} {
		create(name, func(path string) error { return os.WriteFile(path, []byte(text), 0o600) })
	}
	for name, target := range map[string]string{
		"sys/class/tty/ttyUSB0/device": "../../../usb/if0/ttyUSB0", "dev/serial/by-id/usb-FTDI": "../../ttyUSB0", "dev/serial/by-path/pci-1": "../../ttyUSB0",
	} {
		create(name, func(path string) error { return os.Symlink(target, path) })
	}
	want := []Info{{Name: root + "/dev/ttyS0"}, {root + "/dev/ttyUSB0", root + "/dev/serial/by-id/usb-FTDI", "FTDI FT232R"}}
	if got := listUnder(root); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
