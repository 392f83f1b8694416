// Package secret derives the keys by which the hosts of a pool authenticate each other and encrypt
// their traffic. All keys come from the one secret that the user gives to every host.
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
	"crypto/x509/pkix"
	"encoding/base64"
	"errors"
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

// ErrMismatch is the error of a TLS handshake with a peer that has another secret.
var ErrMismatch = errors.New("it has another secret; give every host the same one")

// VersionError is the error of a TLS handshake with a peer that has the right secret but speaks
// another protocol. Its value is the version of that peer.
type VersionError string

func (v VersionError) Error() string {
	return fmt.Sprintf("it speaks protocol version %.20q, and this Magpie speaks %s; run the same release on every host", string(v), Protocol)
}

// New returns a random secret for a cluster.
func New() string {
	secret := make([]byte, keySize)
	_, _ = rand.Read(secret) // It never fails.
	return base64.RawURLEncoding.EncodeToString(secret)
}

// Keys are derived from the secret. Every host thus has the same TLS key, and trusts a peer that
// proves that it has this key too.
type Keys struct {
	Gossip []byte      // encrypts the gossip
	TLS    *tls.Config // for both ends of a connection
}

// IsOwn reports whether a connection has led back to this host.
func (k Keys) IsOwn(state tls.ConnectionState) bool {
	return bytes.Equal(state.PeerCertificates[0].Raw, k.TLS.Certificates[0].Certificate[0])
}

// DeriveKeys returns the keys of a host that speaks the given version of the protocol. The secret may
// be empty on loopback.
func DeriveKeys(secret, version string) (Keys, error) {
	material, err := hkdf.Key(sha256.New, []byte(cmp.Or(secret, loopbackSecret)), nil, "magpie cluster", keySize+ed25519.SeedSize)
	if err != nil {
		return Keys{}, err
	}
	private := ed25519.NewKeyFromSeed(material[keySize:])
	public := private.Public().(ed25519.PublicKey)
	// The certificate carries the protocol version, so that the handshake can tell a wrong secret from
	// a wrong version. Its serial number is left to be drawn at random, so that a host can recognise
	// its own certificate.
	template := &x509.Certificate{
		Subject:  pkix.Name{CommonName: version},
		NotAfter: time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC),
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	if err != nil {
		return Keys{}, err
	}
	return Keys{material[:keySize], &tls.Config{
		MinVersion:             tls.VersionTLS13,
		Certificates:           []tls.Certificate{{Certificate: [][]byte{certificate}, PrivateKey: private}},
		NextProtos:             []string{"h2"},
		ClientAuth:             tls.RequireAnyClientCert,
		SessionTicketsDisabled: true,
		InsecureSkipVerify:     true, // There is no authority and no host name: VerifyConnection checks the key.
		VerifyConnection: func(state tls.ConnectionState) error {
			if len(state.PeerCertificates) == 0 || !public.Equal(state.PeerCertificates[0].PublicKey) {
				return ErrMismatch
			}
			if theirs := state.PeerCertificates[0].Subject.CommonName; theirs != version {
				return VersionError(theirs)
			}
			return nil
		},
	}}, nil
}
