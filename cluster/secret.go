package cluster

import (
	"bytes"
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
	// protocol changes whenever old and new hosts cannot work together.
	protocol = "2"
	// loopbackSecret stands in where all addresses are loopback. It keeps nobody out.
	loopbackSecret = "magpie on loopback"
	shortestSecret = 16
	keySize        = 32
)

var errWrongSecret = errors.New("it has another secret; give every host the same one")

// versionError is the protocol of a peer that has the right secret.
type versionError string

func (v versionError) Error() string {
	return fmt.Sprintf("it speaks protocol version %.20q, and this Magpie speaks %s; run the same release on every host", string(v), protocol)
}

// NewSecret returns a random secret for a cluster.
func NewSecret() string {
	secret := make([]byte, keySize)
	_, _ = rand.Read(secret) // It never fails.
	return base64.RawURLEncoding.EncodeToString(secret)
}

// keys all derive from the secret. Every host thus has the same TLS key, and
// trusts a peer that proves to have it too.
type keys struct {
	gossip []byte
	tls    *tls.Config
}

// isOwn reports whether a connection has led back to this host.
func (k keys) isOwn(state tls.ConnectionState) bool {
	return bytes.Equal(state.PeerCertificates[0].Raw, k.tls.Certificates[0].Certificate[0])
}

func deriveKeys(secret, version string) (keys, error) {
	material, err := hkdf.Key(sha256.New, []byte(secret), nil, "magpie cluster", keySize+ed25519.SeedSize)
	if err != nil {
		return keys{}, err
	}
	private := ed25519.NewKeyFromSeed(material[keySize:])
	public := private.Public().(ed25519.PublicKey)
	// The certificate carries the protocol version, so the handshake can tell the two faults apart.
	// Its serial number is left to be drawn at random, so that a host can recognise its own.
	template := &x509.Certificate{
		Subject:  pkix.Name{CommonName: version},
		NotAfter: time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC),
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	if err != nil {
		return keys{}, err
	}
	return keys{material[:keySize], &tls.Config{
		MinVersion:             tls.VersionTLS13,
		Certificates:           []tls.Certificate{{Certificate: [][]byte{certificate}, PrivateKey: private}},
		NextProtos:             []string{"h2"},
		ClientAuth:             tls.RequireAnyClientCert,
		SessionTicketsDisabled: true,
		InsecureSkipVerify:     true, // There is no authority and no host name: VerifyConnection checks the key.
		VerifyConnection: func(state tls.ConnectionState) error {
			if len(state.PeerCertificates) == 0 || !public.Equal(state.PeerCertificates[0].PublicKey) {
				return errWrongSecret
			}
			if theirs := state.PeerCertificates[0].Subject.CommonName; theirs != version {
				return versionError(theirs)
			}
			return nil
		},
	}}, nil
}
