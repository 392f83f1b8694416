package secret

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"testing"
)

// presentedBy returns the state of a connection to a host with the given keys.
func presentedBy(t *testing.T, k Keys) tls.ConnectionState {
	t.Helper()
	certificate, err := x509.ParseCertificate(k.TLS.Certificates[0].Certificate[0])
	if err != nil {
		t.Fatal(err)
	}
	return tls.ConnectionState{PeerCertificates: []*x509.Certificate{certificate}}
}

func TestAHostTrustsOnlyItsOwnSecretAndVersion(t *testing.T) {
	derive := func(secret, version string) Keys {
		keys, err := DeriveKeys(secret, "", version)
		if err != nil {
			t.Fatal(err)
		}
		return keys
	}
	secret := New()
	own, peer, stranger := derive(secret, Protocol), derive(secret, Protocol), derive(New(), Protocol)
	for _, c := range []struct {
		keys Keys
		want error
	}{{peer, nil}, {stranger, ErrMismatch}, {derive("", Protocol), ErrMismatch}, {derive(secret, "1"), VersionError("1")}} {
		if err := own.TLS.VerifyConnection(presentedBy(t, c.keys)); !errors.Is(err, c.want) {
			t.Errorf("got %v, want %v", err, c.want)
		}
	}
	if !own.IsOwn(presentedBy(t, own)) || own.IsOwn(presentedBy(t, peer)) {
		t.Error("a host cannot tell itself from a peer")
	}
	if !bytes.Equal(own.Gossip, peer.Gossip) || bytes.Equal(own.Gossip, stranger.Gossip) {
		t.Error("the key for gossip does not follow the secret")
	}
}

func TestPoolsAreNamedWhateverTheirSecrets(t *testing.T) {
	secret := New()
	own, _ := DeriveKeys(secret, "red", Protocol)
	for _, c := range []struct{ secret, pool string }{{secret, "blue"}, {secret, "Red"}, {secret, ""}, {New(), "blue"}} {
		other, _ := DeriveKeys(c.secret, c.pool, Protocol)
		if err := own.TLS.VerifyConnection(presentedBy(t, other)); !errors.Is(err, PoolError{Theirs: c.pool, Ours: "red"}) {
			t.Errorf("%q: got %v", c.pool, err)
		}
		if bytes.Equal(own.Gossip, other.Gossip) {
			t.Errorf("%q can read the gossip", c.pool)
		}
	}
}
