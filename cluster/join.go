package cluster

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"time"
)

// errSelf lets all hosts have one list of seeds.
var errSelf = errors.New("it is this host")

// failure is why an address could not be joined.
type failure uint8

const (
	noFailure failure = iota
	unanswered
	otherSecret
	otherVersion
)

func failureOf(err error) failure {
	_, isVersion := errors.AsType[versionError](err)
	switch {
	case err == nil || errors.Is(err, errSelf):
		return noFailure
	case isVersion:
		return otherVersion
	case errors.Is(err, errWrongSecret):
		return otherSecret
	default:
		return unanswered
	}
}

// isRefusal reports whether a host is there that will never let this one in.
func isRefusal(err error) bool {
	return failureOf(err) == otherSecret || failureOf(err) == otherVersion
}

// joinFirst returns an error if a seed refuses this host and none lets it in. Later
// refusals only warn, so that a stranger at a seed's address cannot end a pool.
func (m *membership) joinFirst(ctx context.Context) error {
	errs := m.joinSeeds(ctx)
	if i := slices.IndexFunc(errs, isRefusal); i >= 0 && !slices.Contains(errs, nil) {
		return fmt.Errorf("cannot join %s: %w", m.settings.Join[i], errs[i])
	}
	m.warnOfSeeds(ctx, errs)
	return nil
}

func (m *membership) keepJoining(ctx context.Context) {
	var attempts sync.WaitGroup
	defer attempts.Wait()
	if m.settings.Advertise != "" {
		attempts.Go(func() { m.checkAdvertised(ctx) })
	}
	for round := 0; ; round++ {
		select {
		case <-ctx.Done():
			return
		case <-time.After(rejoinEvery):
		}
		for _, address := range m.lostOnes(round%lostEvery == 0) {
			attempts.Go(func() { m.rejoin(ctx, address) })
		}
		m.warnOfSeeds(ctx, m.joinSeeds(ctx))
		attempts.Wait()
	}
}

// checkAdvertised only warns, since a host behind a NAT may be the only one that cannot use its outside address.
func (m *membership) checkAdvertised(ctx context.Context) {
	err := m.shakeHands(ctx, m.self)
	if errors.Is(err, errSelf) || ctx.Err() != nil {
		return
	}
	if err == nil || isRefusal(err) {
		err = errors.New("another Magpie answers there")
	}
	m.log.Warnf("this host cannot reach itself at %v, which it advertises: %v; check --advertise", m.self, err)
}

// lostOnes returns the addresses that were lost in the last minute, or all.
func (m *membership) lostOnes(all bool) (addresses []netip.AddrPort) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	for address, since := range m.lost {
		if age := time.Since(since); age > rememberFor {
			m.forget(address)
		} else if all || age < time.Minute {
			addresses = append(addresses, address)
		}
	}
	return addresses
}

// rejoin does not warn of an address where nothing answers: most lost hosts have gone for good.
func (m *membership) rejoin(ctx context.Context, address netip.AddrPort) {
	err := m.join(ctx, address)
	changed := m.noteFailure(address.String(), err)
	if changed && isRefusal(err) {
		m.warnOf(address.String(), err)
	}
}

// joinSeeds returns an error, or nil, for each seed.
func (m *membership) joinSeeds(ctx context.Context) []error {
	var attempts sync.WaitGroup
	errs := make([]error, len(m.settings.Join))
	for i, seed := range m.settings.Join {
		attempts.Go(func() { errs[i] = m.joinSeed(ctx, seed) })
	}
	attempts.Wait()
	return errs
}

// errRetried is for a seed that was lost, which rejoin tries and reports on.
var errRetried = errors.New("it is tried as a lost host")

func (m *membership) joinSeed(ctx context.Context, seed string) error {
	candidates, err := m.settings.seedAddresses(ctx, seed, m.self.Addr())
	for _, address := range candidates {
		m.mutex.Lock()
		_, lost := m.lost[address]
		member, self := m.has(address), address == m.self || m.aliases[address]
		m.mutex.Unlock()
		switch {
		case self:
			return errSelf
		case lost:
			return errRetried
		case member:
			return nil
		}
		err = m.join(ctx, address)
		if failureOf(err) != unanswered {
			break
		}
	}
	return err
}

func (m *membership) warnOfSeeds(ctx context.Context, errs []error) {
	for i, seed := range m.settings.Join {
		if ctx.Err() != nil || errors.Is(errs[i], errRetried) {
			continue
		}
		if changed := m.noteFailure(seed, errs[i]); changed {
			m.warnOf(seed, errs[i])
		}
	}
}

func (m *membership) warnOf(address string, err error) {
	m.log.Warnf("cannot join %s: %v; trying again", address, err)
}

// noteFailure reports whether the address has failed, and in another way than the last time.
func (m *membership) noteFailure(address string, err error) bool {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	cause := failureOf(err)
	if cause == noFailure {
		delete(m.failures, address)
		return false
	}
	changed := cause != m.failures[address]
	m.failures[address] = cause
	return changed
}

// join shakes hands first, since gossip with the wrong key only times out.
func (m *membership) join(ctx context.Context, address netip.AddrPort) error {
	err := m.shakeHands(ctx, address)
	if errors.Is(err, errSelf) {
		m.mutex.Lock()
		m.aliases[address] = true
		m.mutex.Unlock()
	}
	if err != nil {
		return err
	}
	if _, err = m.list.Join([]string{address.String()}); err != nil {
		return fmt.Errorf("its gossip port does not answer (%s)", strings.Join(strings.Fields(err.Error()), " "))
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.forget(address)
	return nil
}

// shakeHands returns nil if another host of this pool takes messages at the address, and otherwise why not.
func (m *membership) shakeHands(ctx context.Context, address netip.AddrPort) error {
	ctx, cancel := context.WithTimeout(ctx, dialWithin)
	defer cancel()
	conn, err := (&tls.Dialer{Config: m.keys.tls}).DialContext(ctx, "tcp", messagePort(address).String())
	if isRefusal(err) {
		return err
	} else if err != nil {
		return fmt.Errorf("it is unreachable (%w)", err)
	}
	defer conn.Close()
	if m.keys.isOwn(conn.(*tls.Conn).ConnectionState()) {
		return errSelf
	}
	return nil
}

// diagnose shakes hands in the background, and passes on the result unless ctx has ended.
func (m *membership) diagnose(ctx context.Context, address string, report func(error)) {
	m.helpers.Go(func() {
		to, err := netip.ParseAddrPort(address)
		if err == nil {
			err = m.shakeHands(ctx, to)
		}
		if ctx.Err() == nil {
			report(err)
		}
	})
}
