//go:build !linux

package gateway

import "net"

func quicken(conn net.Conn) net.Conn { return conn }
