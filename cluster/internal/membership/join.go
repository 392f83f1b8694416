package membership

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"time"
)

// JoinFirst makes the first attempt to join the seeds. It returns an error if one refuses this host
// and none lets it in. Later refusals are only warnings, so that a stranger who takes a seed's address
// cannot end a pool.
func (l *List) JoinFirst(ctx context.Context) error {
	errs := l.joinSeeds(ctx)
	if i := slices.IndexFunc(errs, IsRefusal); i >= 0 && !slices.Contains(errs, nil) {
		return fmt.Errorf("cannot join %s: %w", l.settings.Join[i], errs[i])
	}
	l.warnOfSeeds(ctx, errs)
	return nil
}

// KeepJoining dials the seeds and the lost members again and again, in the background, until ctx ends.
func (l *List) KeepJoining(ctx context.Context) {
	l.background.Go(func() { l.keepJoining(ctx) })
}

// JoinInBackground is JoinFirst followed by KeepJoining, but does not wait. The channel gets
// the error of JoinFirst, if there is one.
func (l *List) JoinInBackground(ctx context.Context) <-chan error {
	refused := make(chan error, 1)
	l.background.Go(func() {
		if err := l.JoinFirst(ctx); err != nil {
			refused <- err
			return
		}
		l.keepJoining(ctx)
	})
	return refused
}

func (l *List) keepJoining(ctx context.Context) {
	var attempts sync.WaitGroup
	defer attempts.Wait()
	if l.settings.Advertise != "" {
		attempts.Go(func() { l.checkAdvertised(ctx) })
	}
	for round := 0; ; round++ {
		select {
		case <-ctx.Done():
			return
		case <-time.After(rejoinEvery):
		}
		for _, peer := range l.lostAddresses(round%retryAllLostEvery == 0) {
			attempts.Go(func() { l.rejoin(ctx, peer) })
		}
		l.warnOfSeeds(ctx, l.joinSeeds(ctx))
		attempts.Wait()
	}
}

// checkAdvertised dials the address that this host advertises. A failure is only a warning, since a
// host behind a NAT may be the only one that cannot use its outside address.
func (l *List) checkAdvertised(ctx context.Context) {
	err := l.handshake(ctx, l.self)
	if errors.Is(err, errSelf) || ctx.Err() != nil {
		return
	}
	if err == nil || IsRefusal(err) {
		err = errors.New("another Magpie answers there")
	}
	l.log.Warnf("this host cannot reach itself at %v, which it advertises: %v; check --advertise", l.self, err)
}

// lostAddresses returns the addresses that were lost in the last minute, or all lost ones. It forgets
// those that were lost too long ago.
func (l *List) lostAddresses(all bool) (addresses []netip.AddrPort) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for peer, since := range l.lost {
		if age := time.Since(since); age > rememberFor {
			l.forget(peer)
		} else if all || age < time.Minute {
			addresses = append(addresses, peer)
		}
	}
	return addresses
}

// rejoin dials a lost member. It does not warn if nothing answers, because most lost hosts have gone
// for good.
func (l *List) rejoin(ctx context.Context, peer netip.AddrPort) {
	err := l.join(ctx, peer)
	changed := l.noteFailure(peer.String(), err)
	if changed && IsRefusal(err) {
		l.warnOf(peer.String(), err)
	}
}

// joinSeeds returns an error, or nil, for each seed.
func (l *List) joinSeeds(ctx context.Context) []error {
	var attempts sync.WaitGroup
	errs := make([]error, len(l.settings.Join))
	for i, seed := range l.settings.Join {
		attempts.Go(func() { errs[i] = l.joinSeed(ctx, seed) })
	}
	attempts.Wait()
	return errs
}

// errRetried says that a seed is among the lost members, so rejoin dials it and reports on it.
var errRetried = errors.New("it is tried as a lost host")

func (l *List) joinSeed(ctx context.Context, seed string) error {
	candidates, err := l.settings.SeedAddresses(ctx, seed, l.self.Addr())
	for _, peer := range candidates {
		l.mutex.Lock()
		_, lost := l.lost[peer]
		member, self := l.has(peer), peer == l.self || l.aliases[peer]
		l.mutex.Unlock()
		switch {
		case self:
			return errSelf
		case lost:
			return errRetried
		case member:
			return nil
		}
		err = l.join(ctx, peer)
		if failureOf(err) != unanswered {
			break
		}
	}
	return err
}

func (l *List) warnOfSeeds(ctx context.Context, errs []error) {
	for i, seed := range l.settings.Join {
		if ctx.Err() != nil || errors.Is(errs[i], errRetried) {
			continue
		}
		changed := l.noteFailure(seed, errs[i])
		if changed {
			l.warnOf(seed, errs[i])
		}
	}
}

func (l *List) warnOf(peer string, err error) {
	l.log.Warnf("cannot join %s: %v; trying again", peer, err)
}

// noteFailure records the result of an attempt to join. It reports whether that failed in another way
// than the last attempt did, so that each cause is logged only once.
func (l *List) noteFailure(peer string, err error) bool {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	cause := failureOf(err)
	if cause == noFailure {
		delete(l.failures, peer)
		return false
	}
	changed := cause != l.failures[peer]
	l.failures[peer] = cause
	return changed
}

// join tries a TLS handshake before it gossips. The handshake names a wrong secret or version, whereas
// gossip with the wrong key only times out.
func (l *List) join(ctx context.Context, peer netip.AddrPort) error {
	err := l.handshake(ctx, peer)
	if errors.Is(err, errSelf) {
		l.mutex.Lock()
		l.aliases[peer] = true
		l.mutex.Unlock()
	}
	if err != nil {
		return err
	}
	_, err = l.gossip.Join([]string{peer.String()})
	if err != nil {
		return fmt.Errorf("its gossip port does not answer (%s)", strings.Join(strings.Fields(err.Error()), " "))
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.forget(peer)
	return nil
}
