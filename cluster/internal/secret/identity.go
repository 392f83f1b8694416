package secret

// This file decides whether two hosts belong together, and says why not.

import (
	"context"
	"crypto/ed25519"
	"crypto/tls"
	"crypto/x509/pkix"
	"errors"
	"fmt"
	"net"
	"strings"
)

// ErrMismatch is the error of a TLS handshake with a peer that has another secret.
var ErrMismatch = errors.New("it has another secret; give every host the same one")

// VersionError is the error of a TLS handshake with a peer that has the right secret but speaks
// another protocol. Its value is the version of that peer.
type VersionError string

func (v VersionError) Error() string {
	return fmt.Sprintf("it speaks protocol version %.20q, and this Magpie speaks %s; run the same release on every host", string(v), Protocol)
}

// PoolError is the error of a TLS handshake with a peer of another pool, whatever its secret.
type PoolError struct{ Theirs, Ours string }

func (p PoolError) Error() string {
	return fmt.Sprintf("it is in %s, and this host is in %s; hosts that should work together need the same --pool", describe(p.Theirs), describe(p.Ours))
}

func describe(pool string) string {
	if pool == "" {
		return "the unnamed pool"
	}
	return fmt.Sprintf("the pool %.63q", pool)
}

// identity is what a host's certificate says of it.
type identity struct {
	key           ed25519.PublicKey
	version, pool string
}

func (id identity) subject() pkix.Name {
	name := pkix.Name{CommonName: id.version}
	if id.pool != "" {
		name.OrganizationalUnit = []string{id.pool}
	}
	return name
}

func peerOf(state tls.ConnectionState) identity {
	if len(state.PeerCertificates) == 0 {
		return identity{}
	}
	certificate := state.PeerCertificates[0]
	key, _ := certificate.PublicKey.(ed25519.PublicKey)
	return identity{key, certificate.Subject.CommonName, strings.Join(certificate.Subject.OrganizationalUnit, ",")}
}

// admit names the pools before the secrets: pools may well differ in both, and sharing a secret would be the wrong remedy.
func (id identity) admit(state tls.ConnectionState) error {
	peer := peerOf(state)
	switch sameKey := id.key.Equal(peer.key); {
	case peer.version == id.version && peer.pool != id.pool:
		return PoolError{Theirs: peer.pool, Ours: id.pool}
	case !sameKey:
		return ErrMismatch
	case peer.version != id.version:
		return VersionError(peer.version)
	default:
		return nil
	}
}

// Greet makes the TLS handshake on a connection that this host has dialled, and closes that after an error.
//
// A client shows its certificate last, so a server that is rejected during the handshake never learns
// why. Greet therefore rejects it only afterwards, before any data is sent. The exception is a server of
// another version: older ones warn only of a handshake that is broken off.
func (k Keys) Greet(ctx context.Context, raw net.Conn) (*tls.Conn, error) {
	config := k.TLS.Clone()
	config.VerifyConnection = func(state tls.ConnectionState) error {
		if peerOf(state).version == k.own.version {
			return nil
		}
		return k.own.admit(state)
	}
	conn := tls.Client(raw, config)
	err := conn.HandshakeContext(ctx)
	if err == nil {
		err = k.own.admit(conn.ConnectionState())
	}
	if err != nil {
		raw.Close()
		return nil, err
	}
	return conn, nil
}

// Refusal returns why a host was not let in, given the error of the handshake that it began with this one. It
// returns nil for other errors, such as those of a port scan.
func Refusal(err error) error {
	_, isPool := errors.AsType[PoolError](err)
	_, isVersion := errors.AsType[VersionError](err)
	switch {
	case isPool || isVersion || errors.Is(err, ErrMismatch):
		return err
	case err != nil && strings.Contains(err.Error(), "bad certificate"): // Only a host of another version breaks off.
		return fmt.Errorf("it speaks another protocol version, and this Magpie speaks %s; run the same release on every host", Protocol)
	default:
		return nil
	}
}
