//go:build !linux

package serialbus

import "net"

// Only Linux tells of retransmissions. Elsewhere a dead link is given up when
// all its devices have gone offline.

func limitRetransmission(*net.TCPConn) error { return nil }

func retransmitting(*net.TCPConn) bool { return false }
