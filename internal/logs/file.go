package logs

import (
	"io"
	"os"
)

// A File is a log file of bounded size. Before it would outgrow Limit, its lines
// move to Name + ".1", in place of the older ones there.
//
// Each write opens it anew, so a log that could not be written goes on as soon as it
// can. It is copied and emptied, because Windows renames no file that a viewer has open.
type File struct {
	Name  string
	Limit int64
}

// Open opens the file for appending.
func (f File) Open() (*os.File, error) {
	return os.OpenFile(f.Name, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o644)
}

// Write appends whole lines. Calls must not overlap.
func (f File) Write(lines []byte) (int, error) {
	file, err := f.Open()
	if err != nil {
		return 0, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Size()+int64(len(lines)) > f.Limit {
		_ = f.copyAside() // on a full disk, the new lines matter more than the old
		if err := os.Truncate(f.Name, 0); err != nil {
			return 0, err
		}
	}
	return file.Write(lines)
}

func (f File) copyAside() error {
	from, err := os.Open(f.Name)
	if err != nil {
		return err
	}
	defer from.Close()
	to, err := os.Create(f.Name + ".1")
	if err != nil {
		return err
	}
	defer to.Close()
	_, err = io.Copy(to, from)
	return err
}
