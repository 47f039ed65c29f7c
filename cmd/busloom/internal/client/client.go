// Package client reads and writes a running gateway over Modbus TCP, by address
// or by the name of a point.
package client

import (
	"context"
	"fmt"
	"net"
	"time"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/wire/modbus"
)

// A Client is a connection to a Modbus TCP server.
type Client struct {
	Plant *config.Config // the server's config, if it is known

	conn        net.Conn
	timeout     time.Duration
	transaction uint16
	received    []byte
}

// Dial connects. The timeout bounds that and each request.
func Dial(ctx context.Context, address string, timeout time.Duration) (*Client, error) {
	conn, err := (&net.Dialer{Timeout: timeout}).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w; start the gateway, or give its address with --server", err)
	}
	return &Client{conn: conn, timeout: timeout}, nil
}

// Close closes the connection.
func (c *Client) Close() error { return c.conn.Close() }

// Exchange sends a request PDU and returns the reply. An exception reply is an
// error that wraps the [modbus.Exception].
func (c *Client) Exchange(unit uint8, pdu []byte) ([]byte, error) {
	request, err := modbus.ParseRequest(pdu)
	if err != nil {
		return nil, fmt.Errorf("the request is too long, or runs past address 65535: %w", err)
	}
	c.transaction++
	if err := c.conn.SetDeadline(time.Now().Add(c.timeout)); err != nil {
		return nil, err
	}
	if _, err := c.conn.Write(modbus.ADU{Transaction: c.transaction, Unit: unit, PDU: pdu}.Append(nil)); err != nil {
		return nil, err
	}
	reply, err := c.receive()
	switch {
	case err != nil:
		return nil, fmt.Errorf("no answer from the gateway: %w; is this computer in its server.allow?", err)
	case reply.Transaction != c.transaction || reply.Unit != unit || !request.AnsweredBy(reply.PDU):
		return nil, fmt.Errorf("the reply % X does not answer the request % X", reply.PDU, pdu)
	}
	if code, refused := modbus.ExceptionIn(reply.PDU); refused {
		return nil, c.explain(unit, request, code)
	}
	return reply.PDU, nil
}

func (c *Client) receive() (modbus.ADU, error) {
	for {
		adu, n, err := modbus.SplitADU(c.received)
		if n > 0 || err != nil {
			c.received = c.received[n:]
			return adu, err
		}
		var buffer [modbus.MaxADU]byte
		if n, err = c.conn.Read(buffer[:]); err != nil {
			return adu, err
		}
		c.received = append(c.received, buffer[:n]...)
	}
}
