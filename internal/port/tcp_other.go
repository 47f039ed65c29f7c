//go:build !linux

package port

import "net"

// Only Linux tells what is unacknowledged. Elsewhere a dead link is given up when
// all its devices have gone offline.

func limitRetransmission(*net.TCPConn) error { return nil }

func unacknowledged(*net.TCPConn) bool { return false }
