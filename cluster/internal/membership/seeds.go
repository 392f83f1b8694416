package membership

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/magpie-sat/magpie/cluster/internal/address"
)

// sampleSize is how many of a seed's hosts one attempt considers. When every host of a large pool draws
// so many anew each time, each is dialled only a few times, and yet the parts of a split pool soon meet.
const sampleSize = 3

// seed is one entry of --join. The mutex of the List guards all but its text.
type seed struct {
	text string
	backoff
	addresses map[netip.AddrPort]bool // from the last look-up
	answered  bool                    // at some time
	failure   failure                 // of the last attempt
}

// joinSeed returns nil if one of the seed's hosts is in the pool with this one. Otherwise it returns the most telling error.
func (l *List) joinSeed(ctx context.Context, s *seed) error {
	hosts, err := l.lookUp(ctx, s.text, l.self.Addr())
	if err != nil {
		return err
	}
	addresses := map[netip.AddrPort]bool{}
	for _, peer := range slices.Concat(hosts...) {
		addresses[peer] = true
	}
	l.mutex.Lock()
	s.addresses = addresses
	hosts = sample(slices.DeleteFunc(hosts, func(c address.Candidates) bool { return c[0] == l.self || l.aliases[c[0]] }))
	l.mutex.Unlock()
	var attempts sync.WaitGroup
	errs := make([]error, len(hosts))
	for i, candidates := range hosts {
		attempts.Go(func() { errs[i] = l.joinHost(ctx, candidates) })
	}
	attempts.Wait()
	errs = slices.DeleteFunc(errs, func(err error) bool { return errors.Is(err, errSelf) })
	switch {
	case len(errs) == 0:
		return errSelf
	case slices.Contains(errs, nil):
		return nil
	default:
		return slices.MaxFunc(errs, func(a, b error) int { return cmp.Compare(failureOf(a), failureOf(b)) })
	}
}

// sample draws from members too. If it drew only from the others, the whole pool would dial each newcomer and each dead address.
func sample(hosts []address.Candidates) []address.Candidates {
	rand.Shuffle(len(hosts), func(i, j int) { hosts[i], hosts[j] = hosts[j], hosts[i] })
	return hosts[:min(len(hosts), sampleSize)]
}

func (l *List) joinHost(ctx context.Context, candidates address.Candidates) (err error) {
	for _, peer := range candidates {
		l.mutex.Lock()
		a := l.absent[peer]
		member, self := a == nil && l.has(peer), peer == l.self || l.aliases[peer]
		if a != nil {
			a.postpone(time.Now()) // This attempt counts for it too.
		}
		l.mutex.Unlock()
		switch {
		case self:
			return errSelf
		case member:
			return nil
		}
		if err = l.join(ctx, peer); failureOf(err) != unanswered {
			break
		}
	}
	return err
}

// noteSeed ends an attempt, and logs each cause of failure only once. Silence from a seed that has
// answered before is no cause for a warning, since masters come and go.
func (l *List) noteSeed(ctx context.Context, s *seed, err error) {
	l.mutex.Lock()
	s.end(time.Now())
	cause := failureOf(err)
	news := cause != s.failure && (IsRefusal(err) || cause == unanswered && !s.answered)
	s.failure, s.answered = cause, s.answered || err == nil
	l.mutex.Unlock()
	if news && ctx.Err() == nil {
		l.log.Warnf("cannot join %s: %v; trying again", s.text, err)
	}
}

// hurrySeeds follows the loss of a host, whose successor may come soon. A master's may come under any
// seed, as the one that led to it need not be the address that it advertised. The caller must hold the mutex.
func (l *List) hurrySeeds(peer netip.AddrPort, wasMaster bool) {
	for _, s := range l.seeds {
		if wasMaster || s.addresses[peer] {
			s.hurry(time.Now())
		}
	}
}

// watchSeedMasters notices the death of a master at a seed's address long before gossip does. Until
// then the seed would count as joined, and a new master there would wait for its nodes.
func (l *List) watchSeedMasters(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(prompt.pause(0)):
		}
		var checks sync.WaitGroup
		for peer, name := range l.seedMasters() {
			checks.Go(func() {
				if !l.answers(ctx, name, peer) && ctx.Err() == nil {
					l.suspect(peer, name)
				}
			})
		}
		checks.Wait()
	}
}

// seedMasters returns the names of the masters at the seeds' addresses. It leaves out seeds with many hosts, or
// else the whole pool would ping each of them.
func (l *List) seedMasters() map[netip.AddrPort]string {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	masters := map[netip.AddrPort]string{}
	for name, m := range l.members {
		if !Master.names(name) || l.absent[m.address] != nil {
			continue
		}
		if slices.ContainsFunc(l.seeds, func(s *seed) bool { return len(s.addresses) <= sampleSize && s.addresses[m.address] }) {
			masters[m.address] = l.newestAt(m.address)
		}
	}
	return masters
}

// answers pings a member by its name, so another process at its address stays silent.
func (l *List) answers(ctx context.Context, name string, peer netip.AddrPort) bool {
	answered := make(chan bool, 1)
	go func() { // A ping cannot be cancelled, and Close must not wait for its timeout.
		_, err := l.gossip.Ping(name, net.UDPAddrFromAddrPort(peer))
		answered <- err == nil
	}()
	select {
	case ok := <-answered:
		return ok
	case <-ctx.Done():
		return false
	}
}

// suspect has a member's address dialled at once, unless there has been news of it since the ping.
func (l *List) suspect(peer netip.AddrPort, name string) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.newestAt(peer) == name {
		l.absent.add(peer, name, time.Now())
		l.absent[peer].next = time.Now()
	}
}
