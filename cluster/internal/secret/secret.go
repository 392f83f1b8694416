// Package secret derives the keys by which the hosts of a pool authenticate each other and encrypt
// their traffic. All keys come from the one secret that the user gives to every host, and from the pool's name.
package secret

import (
	"bytes"
	"cmp"
	"crypto/ed25519"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"time"
)

const (
	// Protocol is the version of the protocol between hosts. It changes whenever old and new hosts
	// cannot work together.
	Protocol = "4"
	// loopbackSecret is used where the user gives no secret, which is allowed only on loopback. It is
	// public, so it keeps nobody out.
	loopbackSecret = "magpie on loopback"
	// MinLength is the fewest characters that a secret may have.
	MinLength = 16
	keySize   = 32
)

// New returns a random secret for a cluster.
func New() string {
	secret := make([]byte, keySize)
	_, _ = rand.Read(secret) // It never fails.
	return base64.RawURLEncoding.EncodeToString(secret)
}

// Keys are derived from the secret. Every host thus has the same TLS key, and trusts a peer that
// proves that it has this key too, and names the same version and pool.
type Keys struct {
	Gossip []byte      // encrypts the gossip
	TLS    *tls.Config // for accepting connections; Greet is for dialling

	own identity
}

// IsOwn reports whether a connection has led back to this host.
func (k Keys) IsOwn(state tls.ConnectionState) bool {
	return bytes.Equal(state.PeerCertificates[0].Raw, k.TLS.Certificates[0].Certificate[0])
}

// DeriveKeys returns the keys of a host of the named pool that speaks the given version of the
// protocol. The secret may be empty on loopback.
func DeriveKeys(secret, pool, version string) (Keys, error) {
	text := []byte(cmp.Or(secret, loopbackSecret))
	// The TLS key depends on the secret alone and is the same in every release, so that a handshake can
	// tell what differs. Gossip has no handshake, so its key must keep the others out.
	material, err := hkdf.Key(sha256.New, text, nil, "magpie cluster", keySize+ed25519.SeedSize)
	if err != nil {
		return Keys{}, err
	}
	gossip, err := hkdf.Key(sha256.New, text, nil, fmt.Sprintf("magpie gossip %q %q", version, pool), keySize)
	if err != nil {
		return Keys{}, err
	}
	private := ed25519.NewKeyFromSeed(material[keySize:])
	own := identity{key: private.Public().(ed25519.PublicKey), version: version, pool: pool}
	// The serial number is left to be drawn at random, so that a host can recognise its own certificate.
	template := &x509.Certificate{Subject: own.subject(), NotAfter: time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC)}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, own.key, private)
	if err != nil {
		return Keys{}, err
	}
	return Keys{Gossip: gossip, own: own, TLS: &tls.Config{
		MinVersion:             tls.VersionTLS13,
		Certificates:           []tls.Certificate{{Certificate: [][]byte{certificate}, PrivateKey: private}},
		NextProtos:             []string{"h2"},
		ClientAuth:             tls.RequireAnyClientCert,
		SessionTicketsDisabled: true,
		InsecureSkipVerify:     true, // There is no authority and no host name: VerifyConnection checks the key.
		VerifyConnection:       own.admit,
	}}, nil
}
