package host

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/magpie-sat/magpie/cluster/internal/address"
	"github.com/magpie-sat/magpie/cluster/internal/membership"
	"github.com/magpie-sat/magpie/cluster/internal/secret"
	"github.com/magpie-sat/magpie/internal/runconfig"
)

// poolName is narrow, so that two names which look the same are the same.
var poolName = regexp.MustCompile(`^[A-Za-z0-9._-]{0,63}$`)

// Check returns the error that Start would give for settings that are wrong. It opens no port.
func Check(pool runconfig.Pool) error {
	_, err := resolve(pool)
	return err
}

// resolve looks up the addresses and derives the keys. It fills in only those parts of its result.
func resolve(pool runconfig.Pool) (membership.Config, error) {
	if !poolName.MatchString(pool.Name) {
		return membership.Config{}, fmt.Errorf("%.80q cannot name a pool; use up to 63 ASCII letters, digits, '.', '_' and '-'", pool.Name)
	}
	settings := address.Settings{Listen: pool.Listen, Advertise: pool.Advertise, Join: pool.Join}
	listen, err := settings.ResolveListen()
	if err != nil {
		return membership.Config{}, err
	}
	// A secret often comes from a file, to which an editor has added a line end or a byte-order mark.
	text := strings.TrimSpace(strings.TrimPrefix(pool.Secret, "\ufeff"))
	switch {
	case text == "" && !listen.Addr().IsLoopback():
		return membership.Config{}, fmt.Errorf("listening on %s needs a secret; make one with 'magpie secret', and give it to every host", pool.Listen)
	case text != "" && len(text) < secret.MinLength:
		return membership.Config{}, fmt.Errorf("the secret has fewer than %d characters; make one with 'magpie secret'", secret.MinLength)
	}
	endpoints, err := settings.Endpoints(listen, text != "")
	if err != nil {
		return membership.Config{}, err
	}
	keys, err := secret.DeriveKeys(text, pool.Name, secret.Protocol)
	return membership.Config{Settings: settings, Endpoints: endpoints, Keys: keys}, err
}
