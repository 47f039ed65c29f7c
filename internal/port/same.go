package port

import (
	"context"
	"net"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// Same reports whether two names lead to one port, by their spelling and by the
// links in the file system.
func Same(a, b string) bool { return identity(a) == identity(b) }

func identity(name string) string {
	if !strings.HasPrefix(name, "/") && !strings.HasPrefix(name, ".") {
		return strings.ToLower(name)
	}
	if node, err := filepath.EvalSymlinks(name); err == nil {
		return node
	}
	return filepath.Clean(name)
}

// lookupTimeout bounds the resolving of two host names.
const lookupTimeout = time.Second

// SameNow is like Same, and also knows every other spelling of a port. It may ask
// the name server.
func SameNow(a, b string) bool {
	const windowsDevice = `\\.\`
	if Same(strings.TrimPrefix(a, windowsDevice), strings.TrimPrefix(b, windowsDevice)) {
		return true
	}
	if absA, err := filepath.Abs(a); err == nil && !strings.Contains(a, "://") {
		absB, _ := filepath.Abs(b)
		return Same(absA, absB)
	}
	urlA, errA := url.Parse(a)
	urlB, errB := url.Parse(b)
	if errA != nil || errB != nil || urlA.Scheme != urlB.Scheme || urlA.Port() != urlB.Port() {
		return false
	}
	ctx, cancel := context.WithTimeout(context.Background(), lookupTimeout)
	defer cancel()
	hostsA, _ := net.DefaultResolver.LookupHost(ctx, urlA.Hostname()) // what has no address is like no other
	hostsB, _ := net.DefaultResolver.LookupHost(ctx, urlB.Hostname())
	return slices.ContainsFunc(hostsA, func(host string) bool { return slices.Contains(hostsB, host) })
}
