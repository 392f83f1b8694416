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

// checkEvery is how often a host looks for addresses whose turn has come.
const checkEvery = 50 * time.Millisecond

// JoinFirst makes the first attempt to join the seeds. It returns an error if one refuses this host
// and none lets it in. Later refusals are only warnings, so that a stranger who takes a seed's address
// cannot end a pool.
func (l *List) JoinFirst(ctx context.Context) error {
	var attempts sync.WaitGroup
	errs := make([]error, len(l.seeds))
	for i, s := range l.seeds {
		attempts.Go(func() { errs[i] = l.joinSeed(ctx, s) })
	}
	attempts.Wait()
	if i := slices.IndexFunc(errs, IsRefusal); i >= 0 && !slices.Contains(errs, nil) {
		return fmt.Errorf("cannot join %s: %w", l.seeds[i].text, errs[i])
	}
	for i, s := range l.seeds {
		l.noteSeed(ctx, s, errs[i])
	}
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
	attempts.Go(func() { l.watchSeedMasters(ctx) })
	ticker := time.NewTicker(checkEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		// No attempt waits for another, since a silent address takes long to fail.
		l.mutex.Lock()
		now := time.Now()
		for _, s := range l.seeds {
			if s.begin(now) {
				attempts.Go(func() { l.noteSeed(ctx, s, l.joinSeed(ctx, s)) })
			}
		}
		for peer, a := range l.absent.due(now) {
			attempts.Go(func() { l.rejoin(ctx, peer, a) })
		}
		l.mutex.Unlock()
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

// rejoin dials a lost member. It does not warn if nothing answers, because most lost hosts have gone
// for good. A refusal shows that this one has, and the stranger in its place is left in peace.
func (l *List) rejoin(ctx context.Context, peer netip.AddrPort, a *absentee) {
	err := l.join(ctx, peer)
	if IsRefusal(err) {
		l.log.Warnf("a stranger has taken the place of the host at %v: %v", peer, err)
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	a.end(time.Now())
	a.replaced = IsRefusal(err) || errors.Is(err, errSelf)
}

// join tries a TLS handshake before it gossips. The handshake names a wrong secret, version or pool, whereas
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
	if a := l.absent[peer]; a != nil && !a.left {
		delete(l.absent, peer)
	}
	return nil
}
