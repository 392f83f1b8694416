package cluster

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

// debianSelf is where Debian and its kin map a host's own names, in /etc/hosts.
var debianSelf = netip.AddrFrom4([4]byte{127, 0, 1, 1})

// resolved is an address from the settings.
type resolved struct {
	netip.AddrPort
	// ownName says that it was given by this host's name, which maps to loopback here but not on the other hosts.
	ownName bool
}

func (s *Settings) os() system { return cmp.Or[system](s.system, realSystem{}) }

func splitAddress(text string) (host string, port uint16, err error) {
	host, portText, err := net.SplitHostPort(text)
	number, numberErr := strconv.ParseUint(portText, 10, 16)
	if err != nil || numberErr != nil || number == 0 || number == 65535 {
		return "", 0, fmt.Errorf("%q: want HOST:PORT with a port from 1 to 65534", text)
	}
	return host, uint16(number), nil
}

func (s *Settings) resolveAddress(ctx context.Context, text string) (resolved, error) {
	host, port, err := splitAddress(text)
	if err != nil {
		return resolved{}, err
	}
	if ip, err := netip.ParseAddr(cmp.Or(host, "0.0.0.0")); err == nil {
		return resolved{AddrPort: netip.AddrPortFrom(ip.Unmap().WithZone(""), port)}, nil
	}
	ip, err := s.os().lookUp(ctx, host)
	if err != nil {
		return resolved{}, fmt.Errorf("%s: %w", text, err)
	}
	name := shortName(host)
	own := ip.IsLoopback() && name != "localhost" && (ip == debianSelf || name == shortName(s.os().hostname()))
	return resolved{netip.AddrPortFrom(ip, port), own}, nil
}

func shortName(host string) string {
	name, _, _ := strings.Cut(strings.ToLower(host), ".")
	return name
}

// seedAddresses returns where to try a seed, in order. One on this host is a member by the
// address that the others use, and may not listen on loopback at all.
func (s *Settings) seedAddresses(ctx context.Context, seed string, self netip.Addr) ([]netip.AddrPort, error) {
	a, err := s.resolveAddress(ctx, seed)
	switch {
	case err != nil:
		return nil, err
	case a.ownName && !self.IsLoopback():
		return []netip.AddrPort{netip.AddrPortFrom(self, a.Port()), a.AddrPort}, nil
	default:
		return []netip.AddrPort{a.AddrPort}, nil
	}
}

// advertised returns how others reach this host. Its ports are bound to the address of
// listen, unless that is its own name.
func (s *Settings) advertised(bound netip.AddrPort, listen resolved) (netip.AddrPort, error) {
	given := listen
	if s.Advertise != "" {
		var err error
		if given, err = s.resolveAdvertise(listen.Port()); err != nil {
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

func (s *Settings) resolveAdvertise(defaultPort uint16) (resolved, error) {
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

// routes says from which addresses this host reaches its seeds. Those that no seed needs are invalid.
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

// defaultAddress is for a host that listens on all interfaces.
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

// outsideAddress stands in for this host's name. It is invalid on a host that has only loopback.
func (s *Settings) outsideAddress() netip.Addr {
	return cmp.Or(s.routes().outside, s.os().privateAddress(), s.os().anyAddress())
}

// messagePort returns where the host at an address takes messages.
func messagePort(a netip.AddrPort) netip.AddrPort { return netip.AddrPortFrom(a.Addr(), a.Port()+1) }
