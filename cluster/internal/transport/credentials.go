package transport

import (
	"context"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/sirupsen/logrus"
	"google.golang.org/grpc/credentials"

	"github.com/magpie-sat/magpie/cluster/internal/secret"
)

// maxWarnings is for how many different causes a host warns in one minute. Strangers can make up any number.
const maxWarnings = 8

// poolCredentials let only hosts of the pool connect, and warn of the others. Without that, a master
// with the wrong secret would only see that no node comes.
type poolCredentials struct {
	credentials.TransportCredentials
	keys    secret.Keys
	serving context.Context
	log     *logrus.Logger

	mutex  sync.Mutex
	warned []string // the causes that were logged since then
	since  time.Time
}

func newPoolCredentials(serving context.Context, keys secret.Keys, log *logrus.Logger) *poolCredentials {
	return &poolCredentials{TransportCredentials: credentials.NewTLS(keys.TLS), keys: keys, serving: serving, log: log}
}

// Clone implements credentials.TransportCredentials. Nothing changes the credentials, so they can be shared.
func (c *poolCredentials) Clone() credentials.TransportCredentials { return c }

func (c *poolCredentials) ClientHandshake(ctx context.Context, _ string, raw net.Conn) (net.Conn, credentials.AuthInfo, error) {
	conn, err := c.keys.Greet(ctx, raw)
	if err != nil {
		return nil, nil, err
	}
	level := credentials.CommonAuthInfo{SecurityLevel: credentials.PrivacyAndIntegrity}
	return conn, credentials.TLSInfo{State: conn.ConnectionState(), CommonAuthInfo: level}, nil
}

func (c *poolCredentials) ServerHandshake(raw net.Conn) (net.Conn, credentials.AuthInfo, error) {
	stop := context.AfterFunc(c.serving, func() { raw.Close() })
	defer stop()
	conn, info, err := c.TransportCredentials.ServerHandshake(raw)
	if refusal := secret.Refusal(err); refusal != nil && c.isNews(refusal.Error()) {
		c.log.Warnf("a host at %v cannot join: %v", raw.RemoteAddr(), refusal)
	}
	return conn, info, err
}

// isNews allows a warning for each cause once a minute.
func (c *poolCredentials) isNews(cause string) bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if time.Since(c.since) > time.Minute {
		c.warned, c.since = nil, time.Now()
	}
	if len(c.warned) == maxWarnings || slices.Contains(c.warned, cause) {
		return false
	}
	c.warned = append(c.warned, cause)
	return true
}
