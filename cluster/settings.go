// Package cluster runs the actors across hosts. Nodes form a standing pool by gossip
// (hashicorp/memberlist), a master borrows them for a run, and messages go over
// proto.actor's remote.
package cluster

import (
	"cmp"
	"context"
	"fmt"
	"net/netip"
	"strings"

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
	system  system // replaces the real one in tests
}

// addresses are the settings, resolved.
type addresses struct{ listen, advertise netip.AddrPort }

// Check returns what Listen or Serve would refuse about the settings. It opens no port.
func (s *Settings) Check() error {
	_, _, err := s.resolve()
	return err
}

func (s *Settings) resolve() (a addresses, k keys, err error) {
	listen, err := s.resolveAddress(context.Background(), s.Listen)
	if err != nil {
		return a, k, fmt.Errorf("cannot listen on %w", err)
	}
	a.listen = listen.AddrPort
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
	if listen.ownName && secret != "" {
		// The other hosts know this one by that name, at an address that only they can tell.
		a.listen = netip.AddrPortFrom(netip.IPv4Unspecified(), listen.Port())
	}
	if a.advertise, err = s.advertised(a.listen, listen); err != nil {
		return a, k, err
	}
	k, err = deriveKeys(cmp.Or(secret, loopbackSecret), cmp.Or(s.version, protocol))
	return a, k, err
}
