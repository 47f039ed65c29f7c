//go:build !linux

package server

import "net"

func newSocket(conn net.Conn) socket { return plainSocket{conn} }
