//go:build !linux

package watch

// anyOpenForWriting cannot be told here, so only the quiet time counts.
func anyOpenForWriting([]string) bool { return false }
