//go:build !linux

package gateway

import "net"

func newSocket(conn net.Conn) socket { return plainSocket{conn} }
