// Package address works out where a host listens, how the others reach it, and where it finds its
// seeds. A host has two ports: gossip uses that of its address, and messages use the next one.
package address

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

// debianSelf is the loopback address to which Debian and its derivatives map a host's own names in
// /etc/hosts.
var debianSelf = netip.AddrFrom4([4]byte{127, 0, 1, 1})

// Settings are the addresses as the user gave them, each as HOST:PORT.
type Settings struct {
	Listen    string
	Advertise string   // how others reach this host, if not at Listen
	Join      []string // the seeds: hosts through which this one joins the pool

	system system // replaces the real one in tests
}

// Endpoints are the addresses that a host really uses.
type Endpoints struct{ Listen, Advertise netip.AddrPort }

// Resolved is an address from the settings, after its name has been looked up.
type Resolved struct {
	netip.AddrPort
	// ownName says that it was given by this host's name, which maps to loopback here but not on the other hosts.
	ownName bool
}

// ResolveListen looks up the address to listen on. It also checks the form of the seeds, but
// does not look them up, since they need not exist yet.
func (s *Settings) ResolveListen() (Resolved, error) {
	listen, err := s.resolveAddress(context.Background(), s.Listen)
	if err != nil {
		return Resolved{}, fmt.Errorf("cannot listen on %w", err)
	}
	for _, seed := range s.Join {
		if _, _, err := splitAddress(seed); err != nil {
			return Resolved{}, fmt.Errorf("cannot join %w", err)
		}
	}
	return listen, nil
}

// Endpoints chooses the addresses to bind and to advertise, given the result of ResolveListen.
// Without a secret, it never binds more than was asked for.
func (s *Settings) Endpoints(listen Resolved, hasSecret bool) (Endpoints, error) {
	bound := listen.AddrPort
	if listen.ownName && hasSecret {
		// The name maps to loopback here, but the other hosts map it to some address of ours
		// that we cannot know. So we listen on all of them.
		bound = netip.AddrPortFrom(netip.IPv4Unspecified(), listen.Port())
	}
	advertised, err := s.advertised(bound, listen)
	return Endpoints{Listen: bound, Advertise: advertised}, err
}

// ListenError explains that one of the two ports at an address could not be opened.
func ListenError(a netip.AddrPort, err error) error {
	return fmt.Errorf("cannot listen on %v and the next port: %w; choose an address of this host with two free ports", a, err)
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

// resolveAddress returns one address for the text, and prefers IPv4.
func (s *Settings) resolveAddress(ctx context.Context, text string) (Resolved, error) {
	all, err := s.resolveAll(ctx, text, netip.Addr.Is4)
	if err != nil {
		return Resolved{}, err
	}
	return all[0], nil
}

// resolveAll returns all addresses of the preferred family, or else those of the other. A name that has both
// lists the same hosts twice.
func (s *Settings) resolveAll(ctx context.Context, text string, preferred func(netip.Addr) bool) ([]Resolved, error) {
	host, port, err := splitAddress(text)
	if err != nil {
		return nil, err
	}
	if ip, err := netip.ParseAddr(cmp.Or(host, "0.0.0.0")); err == nil {
		return []Resolved{{AddrPort: netip.AddrPortFrom(ip.Unmap().WithZone(""), port)}}, nil
	}
	found, err := s.os().lookUp(ctx, host)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", text, err)
	}
	name := shortName(host)
	byPreference := map[bool][]Resolved{}
	for _, ip := range found {
		ip = ip.Unmap().WithZone("")
		own := ip.IsLoopback() && name != "localhost" && (ip == debianSelf || name == shortName(s.os().hostname()))
		a, family := Resolved{netip.AddrPortFrom(ip, port), own}, preferred(ip)
		if !slices.Contains(byPreference[family], a) {
			byPreference[family] = append(byPreference[family], a)
		}
	}
	return byPreference[len(byPreference[true]) > 0], nil
}

func shortName(host string) string {
	name, _, _ := strings.Cut(strings.ToLower(host), ".")
	return name
}

// Candidates are the addresses at which to try one host, in order.
type Candidates []netip.AddrPort

// SeedHosts looks a seed up anew, and returns every host that it names. If one is given by this
// host's own name, we first try our outside address: the pool knows the seed by that address, and it
// may not listen on loopback at all.
func (s *Settings) SeedHosts(ctx context.Context, seed string, self netip.Addr) ([]Candidates, error) {
	all, err := s.resolveAll(ctx, seed, func(ip netip.Addr) bool { return ip.Is4() == self.Is4() })
	hosts := make([]Candidates, len(all))
	for i, a := range all {
		if a.ownName && !self.IsLoopback() {
			hosts[i] = Candidates{netip.AddrPortFrom(self, a.Port())}
		}
		hosts[i] = append(hosts[i], a.AddrPort)
	}
	return hosts, err
}

// MessagePort returns where the host at an address receives messages.
func MessagePort(a netip.AddrPort) netip.AddrPort { return netip.AddrPortFrom(a.Addr(), a.Port()+1) }
