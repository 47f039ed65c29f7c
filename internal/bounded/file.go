package bounded

import (
	"fmt"
	"io"
	"os"
)

// ReadFile reads a file, and no more of it than it takes to tell that it is longer
// than limit. Kind says what the user should have named in place of a folder.
func ReadFile(path string, limit int64, kind string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, limit+1))
	if err != nil {
		return nil, fmt.Errorf("%w; name a %s file", err, kind)
	}
	return data, nil
}
