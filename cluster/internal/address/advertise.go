package address

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
)

// This file chooses the address that a host tells the others to reach it at.

// advertised returns the address at which others reach this host. The ports are bound to bound, which
// differs from listen only if that is this host's own name.
func (s *Settings) advertised(bound netip.AddrPort, listen Resolved) (netip.AddrPort, error) {
	given := listen
	if s.Advertise != "" {
		var err error
		given, err = s.resolveAdvertise(listen.Port())
		if err != nil {
			return netip.AddrPort{}, fmt.Errorf("cannot advertise %w", err)
		}
	}
	ip := given.Addr()
	switch {
	case ip.IsUnspecified():
		ip = s.defaultAddress()
	case !given.ownName || bound.Addr().IsLoopback():
	case bound.Addr().IsUnspecified():
		ip = cmp.Or(s.outsideAddress(), ip)
	default:
		ip = bound.Addr()
	}
	if !ip.IsValid() {
		return netip.AddrPort{}, errors.New("cannot tell how others reach this host; listen on one address, or advertise one")
	}
	return netip.AddrPortFrom(ip, given.Port()), nil
}

func (s *Settings) resolveAdvertise(defaultPort uint16) (Resolved, error) {
	text := s.Advertise
	if _, _, err := net.SplitHostPort(text); err != nil {
		text = net.JoinHostPort(strings.Trim(text, "[]"), strconv.Itoa(int(defaultPort)))
	}
	a, err := s.resolveAddress(context.Background(), text)
	if err == nil && a.Addr().IsUnspecified() {
		err = fmt.Errorf("%s: others cannot reach that; name this host", text)
	}
	return a, err
}

// routes holds the source addresses from which this host reaches its seeds, by the kind of seed. A
// field is the zero Addr if there is no seed of its kind.
type routes struct {
	outside  netip.Addr
	ownName  netip.Addr // loopback, to a seed that has this host's name
	loopback netip.Addr // to a seed that was meant to be on loopback
}

func (s *Settings) routes() (r routes) {
	for _, seed := range s.Join {
		target, err := s.resolveAddress(context.Background(), seed)
		if err != nil {
			continue
		}
		switch source := s.os().sourceFor(target.AddrPort); {
		case target.ownName:
			r.ownName = source
		case source.IsLoopback():
			r.loopback = source
		case source.IsValid():
			r.outside = source
			return r
		}
	}
	return r
}

// defaultAddress returns the address to advertise for a host that listens on all interfaces.
func (s *Settings) defaultAddress() netip.Addr {
	switch r := s.routes(); {
	case r.outside.IsValid():
		return r.outside
	case r.ownName.IsValid():
		return cmp.Or(s.outsideAddress(), r.ownName)
	case r.loopback.IsValid():
		return r.loopback
	default:
		return s.os().privateAddress()
	}
}

// outsideAddress returns an address to advertise in place of this host's name, which maps to loopback.
// It returns the zero Addr on a host that has only loopback.
func (s *Settings) outsideAddress() netip.Addr {
	return cmp.Or(s.routes().outside, s.os().privateAddress(), s.os().anyAddress())
}
