package membership

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"syscall"

	"github.com/magpie-sat/magpie/cluster/internal/address"
	"github.com/magpie-sat/magpie/cluster/internal/secret"
)

// errSelf says that a seed is this host itself. That is not a failure, so all hosts can be given the
// same list of seeds.
var errSelf = errors.New("it is this host")

// failure is why an address could not be joined.
type failure uint8

const (
	noFailure failure = iota
	unanswered
	otherSecret
	otherVersion
	otherPool
)

func failureOf(err error) failure {
	_, isVersion := errors.AsType[secret.VersionError](err)
	_, isPool := errors.AsType[secret.PoolError](err)
	switch {
	case err == nil || errors.Is(err, errSelf):
		return noFailure
	case isVersion:
		return otherVersion
	case isPool:
		return otherPool
	case errors.Is(err, secret.ErrMismatch):
		return otherSecret
	default:
		return unanswered
	}
}

// IsRefusal reports whether the error of a handshake means that a host is there, but will never let
// this one in because it has another secret, protocol or pool.
func IsRefusal(err error) bool {
	return failureOf(err) != noFailure && failureOf(err) != unanswered
}

// IsClosed reports whether the error of a handshake means that the machine is up, and no process listens there.
func IsClosed(err error) bool { return errors.Is(err, syscall.ECONNREFUSED) }

// handshake returns nil if another host of this pool accepts connections at the address, and otherwise
// the reason why not.
func (l *List) handshake(ctx context.Context, peer netip.AddrPort) error {
	ctx, cancel := context.WithTimeout(ctx, dialTimeout)
	defer cancel()
	raw, err := new(net.Dialer).DialContext(ctx, "tcp", address.MessagePort(peer).String())
	var conn *tls.Conn
	if err == nil {
		conn, err = l.keys.Greet(ctx, raw)
	}
	if IsRefusal(err) {
		return err
	} else if err != nil {
		return fmt.Errorf("it is unreachable (%w)", err)
	}
	defer conn.Close()
	if l.keys.IsOwn(conn.ConnectionState()) {
		return errSelf
	}
	return nil
}

// Diagnose tries a TLS handshake with a peer in the background, and reports the result unless ctx has
// ended.
func (l *List) Diagnose(ctx context.Context, peer string, report func(error)) {
	l.background.Go(func() {
		to, err := netip.ParseAddrPort(peer)
		if err == nil {
			err = l.handshake(ctx, to)
		}
		if ctx.Err() == nil {
			report(err)
		}
	})
}
