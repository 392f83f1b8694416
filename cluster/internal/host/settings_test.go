package host

import (
	"bytes"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/runconfig"
)

const testSecret = "a secret for the tests"

func TestCheckNamesWhatIsWrong(t *testing.T) {
	for want, pool := range map[string]runconfig.Pool{
		"cannot listen on":  {Listen: "127.0.0.1"},
		"cannot join":       {Listen: "127.0.0.1:7000", Join: []string{"127.0.0.1:65535"}},
		"cannot advertise":  {Listen: "127.0.0.1:7000", Advertise: "0.0.0.0"},
		"needs a secret":    {Listen: ":7000", Secret: " \n"},
		`"a b" cannot name`: {Listen: "127.0.0.1:7000", Name: "a b"},
		"up to 63":          {Listen: "127.0.0.1:7000", Name: strings.Repeat("a", 64)},
		"fewer than 16":     {Listen: "127.0.0.1:7000", Secret: "short"},
	} {
		if err := Check(pool); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", pool, err, want)
		}
	}
}

func TestWhatAnEditorAddsIsNoPartOfASecret(t *testing.T) {
	gossipKey := func(secret string) []byte {
		config, err := resolve(runconfig.Pool{Listen: "127.0.0.1:7000", Secret: secret})
		if err != nil {
			t.Fatal(err)
		}
		return config.Keys.Gossip
	}
	if !bytes.Equal(gossipKey(testSecret), gossipKey("\ufeff"+testSecret+"\r\n")) {
		t.Error("a line end or a byte-order mark has changed the key")
	}
	if bytes.Equal(gossipKey(testSecret), gossipKey("")) {
		t.Error("the secret has no effect on the key")
	}
}
