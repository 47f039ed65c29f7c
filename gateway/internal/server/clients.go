package server

import (
	"cmp"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// farewell is how long clients get to take their last replies at Close.
const farewell = time.Second

// clients are the masters that are being served. Datagrams can come from any
// address, so each UDP listener's peers are a pool of their own and displace no
// connection.
type clients struct {
	mu      sync.Mutex
	pools   map[*Listener]map[*client]bool
	former  map[string]uint64 // by listener, requests of clients that have gone; the others count their own
	serving sync.WaitGroup    // the connections

	made, evicted, refused atomic.Uint64
	exceptions             [256]atomic.Uint64
}

// enrol registers c, and drops the clients of its pool that have to go to make room.
func (s *Server) enrol(c *client) {
	for _, victim := range s.clients.add(c, s.config.Load().MaxClients) {
		s.clients.evicted.Add(1)
		if victim.drop(); c.pool == nil {
			s.log.Warn("max_clients is reached; closed the idlest connection to make room", "client", victim.name)
		}
	}
	c.review() // a reload may have passed it by
}

func (cs *clients) add(c *client, limit int) (victims []*client) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	if cs.pools == nil {
		cs.pools, cs.former = map[*Listener]map[*client]bool{}, map[string]uint64{}
	}
	for len(cs.pools[c.pool]) >= limit {
		var idlest *client
		for other := range cs.pools[c.pool] {
			if idlest == nil || cmp.Or(cmp.Compare(other.worth(), idlest.worth()), other.connected.Compare(idlest.connected)) < 0 {
				idlest = other
			}
		}
		cs.forget(idlest)
		victims = append(victims, idlest)
	}
	if cs.pools[c.pool] == nil {
		cs.pools[c.pool] = map[*client]bool{}
	}
	cs.pools[c.pool][c] = true
	return victims
}

// worth is least for a client that never sent a valid request, then for one that
// has sent its last, then for the longest idle.
func (c *client) worth() int64 {
	if c.finished.Err() != nil {
		return min(c.lastValid.Load(), 1)
	}
	return 2 * c.lastValid.Load()
}

// idle is the time since the client's last valid request.
func (c *client) idle() time.Duration {
	return min(time.Since(c.connected), time.Since(c.server.started)-time.Duration(c.lastValid.Load()))
}

func (cs *clients) remove(c *client) {
	c.server.archive.keepGone(c)
	cs.mu.Lock()
	defer cs.mu.Unlock()
	cs.forget(c)
}

// forget takes c off the list, if it is still there. The caller holds the lock.
func (cs *clients) forget(c *client) {
	if pool := cs.pools[c.pool]; pool[c] {
		if delete(pool, c); len(pool) == 0 {
			delete(cs.pools, c.pool)
		}
		cs.former[c.via.Load().Name] += c.requests.Load()
	}
}

// on counts the clients of a listener, and all requests that it has had. With no
// name it counts those of every listener.
func (cs *clients) on(listener string) (clients int, requests uint64) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	for name, n := range cs.former {
		if listener == "" || listener == name {
			requests += n
		}
	}
	for _, pool := range cs.pools {
		for c := range pool {
			if listener == "" || listener == c.via.Load().Name {
				clients, requests = clients+1, requests+c.requests.Load()
			}
		}
	}
	return clients, requests
}

func (cs *clients) all() (all []*client) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	for _, pool := range cs.pools {
		all = slices.AppendSeq(all, maps.Keys(pool))
	}
	return all
}

// closeAll ends every connection once its pending requests are answered.
func (cs *clients) closeAll() {
	all := cs.all()
	for _, c := range all {
		c.stopReading()
	}
	impatience := time.AfterFunc(farewell, func() {
		for _, c := range all {
			c.drop()
		}
	})
	defer impatience.Stop()
	cs.serving.Wait()
}
