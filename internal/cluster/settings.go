// Package cluster runs the actors across hosts. Nodes form a standing pool by gossip
// (hashicorp/memberlist), a master borrows them for a run, and messages go over
// proto.actor's remote.
package cluster

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"

	sockaddr "github.com/hashicorp/go-sockaddr"
	"github.com/sirupsen/logrus"
)

// Settings say how a host takes part. Addresses are HOST:PORT, and a host uses that
// port for gossip and the next one for messages.
type Settings struct {
	Listen    string
	Advertise string // how others reach this host, if not at Listen
	Join      []string
	Secret    string // may be empty if all addresses are loopback
	Log       *logrus.Logger

	version string // replaces the protocol's in tests
}

// addresses are the settings, resolved.
type addresses struct{ listen, advertise netip.AddrPort }

// Check returns what Listen or Serve would refuse about the settings. It opens no port.
func (s *Settings) Check() error {
	_, _, err := s.resolve()
	return err
}

func (s *Settings) resolve() (a addresses, k keys, err error) {
	if a.listen, err = resolveAddress(s.Listen); err != nil {
		return a, k, fmt.Errorf("cannot listen on %w", err)
	}
	for _, seed := range s.Join {
		if _, _, err := splitAddress(seed); err != nil {
			return a, k, fmt.Errorf("cannot join %w", err)
		}
	}
	secret := strings.TrimSpace(strings.TrimPrefix(s.Secret, "\ufeff"))
	switch {
	case secret == "" && !a.listen.Addr().IsLoopback():
		return a, k, fmt.Errorf("listening on %s needs a secret; make one with 'magpie secret', and give it to every host", s.Listen)
	case secret != "" && len(secret) < shortestSecret:
		return a, k, fmt.Errorf("the secret has fewer than %d characters; make one with 'magpie secret'", shortestSecret)
	}
	if a.advertise, err = s.advertised(a.listen); err != nil {
		return a, k, err
	}
	k, err = deriveKeys(cmp.Or(secret, loopbackSecret), cmp.Or(s.version, protocol))
	return a, k, err
}

func (s *Settings) advertised(listen netip.AddrPort) (netip.AddrPort, error) {
	if s.Advertise != "" {
		text := s.Advertise
		if _, _, err := net.SplitHostPort(text); err != nil {
			text = net.JoinHostPort(strings.Trim(text, "[]"), strconv.Itoa(int(listen.Port())))
		}
		a, err := resolveAddress(text)
		if err == nil && a.Addr().IsUnspecified() {
			err = fmt.Errorf("%s: others cannot reach that; name this host", text)
		}
		if err != nil {
			return a, fmt.Errorf("cannot advertise %w", err)
		}
		return a, nil
	}
	if !listen.Addr().IsUnspecified() {
		return listen, nil
	}
	for _, seed := range s.Join {
		// This sends nothing. It asks the system which address leads to the seed.
		if conn, err := net.Dial("udp", seed); err == nil {
			defer conn.Close()
			return netip.AddrPortFrom(conn.LocalAddr().(*net.UDPAddr).AddrPort().Addr().Unmap(), listen.Port()), nil
		}
	}
	private, _ := sockaddr.GetPrivateIP()
	if ip, err := netip.ParseAddr(private); err == nil {
		return netip.AddrPortFrom(ip, listen.Port()), nil
	}
	return listen, errors.New("cannot tell how others reach this host; listen on one address, or advertise one")
}

func splitAddress(text string) (host string, port uint16, err error) {
	host, portText, err := net.SplitHostPort(text)
	number, numberErr := strconv.ParseUint(portText, 10, 16)
	if err != nil || numberErr != nil || number == 0 || number == 65535 {
		return "", 0, fmt.Errorf("%q: want HOST:PORT with a port from 1 to 65534", text)
	}
	return host, uint16(number), nil
}

func resolveAddress(text string) (netip.AddrPort, error) {
	host, port, err := splitAddress(text)
	if err != nil {
		return netip.AddrPort{}, err
	}
	if host == "" {
		return netip.AddrPortFrom(netip.IPv4Unspecified(), port), nil
	}
	found, err := net.ResolveIPAddr("ip", host)
	if err != nil {
		return netip.AddrPort{}, fmt.Errorf("%s: %w", text, err)
	}
	ip, _ := netip.AddrFromSlice(found.IP)
	return netip.AddrPortFrom(ip.Unmap(), port), nil
}

// messagePort returns where the host at an address takes messages.
func messagePort(a netip.AddrPort) netip.AddrPort { return netip.AddrPortFrom(a.Addr(), a.Port()+1) }
