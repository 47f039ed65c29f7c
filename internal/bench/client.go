//go:build linux

package main

import (
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"sync"
	"time"
)

// A client sends one request over and over.
type client struct {
	net.Conn
	request []byte
	reply   [260]byte
}

func request(unit, function byte, address, word int, data ...byte) []byte {
	return append([]byte{0, 1, 0, 0, 0, byte(6 + len(data)), unit, function, byte(address >> 8), byte(address), byte(word >> 8), byte(word)}, data...)
}

func (b *bench) connect(s *server, unit, function byte, address, word int) (*client, error) {
	conn, err := new(net.Dialer).DialContext(b.ctx, "tcp", s.address)
	if err != nil {
		return nil, err
	}
	return &client{Conn: conn, request: request(unit, function, address, word)}, conn.SetDeadline(time.Now().Add(8*b.length + time.Minute))
}

var errException = errors.New("an exception")

func (c *client) ask() error {
	if _, err := c.Write(c.request); err != nil {
		return err
	}
	n, err := io.ReadAtLeast(c, c.reply[:], 9)
	if err == nil && n < 6+int(c.reply[5]) {
		_, err = io.ReadFull(c, c.reply[n:6+int(c.reply[5])])
	}
	if err == nil && c.reply[7] != c.request[7] {
		err = fmt.Errorf("%w: %02X", errException, c.reply[8])
	}
	return err
}

// askAtOnce sends requests in one segment, and takes their replies.
func (c *client) askAtOnce(requests [][]byte) error {
	_, err := c.Write(slices.Concat(requests...))
	for range requests {
		if err == nil {
			_, err = io.ReadFull(c, c.reply[:6])
		}
		if err == nil {
			_, err = io.ReadFull(c, c.reply[6:][:c.reply[5]])
		}
		if err == nil && c.reply[7] > 0x80 {
			err = fmt.Errorf("%w: %02X", errException, c.reply[8])
		}
	}
	return err
}

// readers has n clients read ten registers as fast as they can, and returns the
// reads a second. Place gives each one's unit id and address.
func (b *bench) readers(s *server, n int, length time.Duration, place func(i int) (byte, int)) (float64, error) {
	clients := make([]*client, n)
	for i := range clients {
		unit, address := place(i)
		c, err := b.connect(s, unit, 3, address, 10)
		if err != nil {
			return 0, err
		}
		defer c.Close()
		clients[i] = c
	}
	var running sync.WaitGroup
	counts, errs := make([]int, n), make([]error, n)
	start := time.Now()
	for i, c := range clients {
		running.Go(func() {
			count := 0
			for ; errs[i] == nil && time.Since(start) < length; count++ {
				if err := c.ask(); err != nil {
					errs[i] = err
				}
			}
			counts[i] = count
		})
	}
	running.Wait()
	total := 0
	for _, count := range counts {
		total += count
	}
	return float64(total) / time.Since(start).Seconds(), errors.Join(errs...)
}
