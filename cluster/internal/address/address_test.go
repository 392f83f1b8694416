package address

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"strings"
	"testing"
)

// alpha is a host whose name maps to loopback.
type alpha struct{ self, private, public, service string }

func (alpha) hostname() string { return "alpha" }

func (a alpha) lookUp(_ context.Context, host string) (found []netip.Addr, _ error) {
	listed := map[string]string{
		"alpha": a.self, "Alpha.example": a.self, "beta": "192.0.2.2", "localhost": "127.0.0.1", "second": "127.0.0.2",
		"service": a.service,
	}[host]
	if listed == "" {
		return nil, errors.New("no such host")
	}
	for ip := range strings.FieldsSeq(listed) {
		found = append(found, netip.MustParseAddr(ip))
	}
	return found, nil
}

func (alpha) sourceFor(target netip.AddrPort) netip.Addr {
	if target.Addr().IsLoopback() {
		return netip.MustParseAddr("127.0.0.1")
	}
	return netip.MustParseAddr("192.0.2.1")
}

func (a alpha) privateAddress() netip.Addr {
	ip, _ := netip.ParseAddr(a.private)
	return ip
}

func (a alpha) anyAddress() netip.Addr {
	ip, _ := netip.ParseAddr(cmp.Or(a.public, a.private))
	return ip
}

func TestAHostDoesNotAdvertiseLoopbackForItsName(t *testing.T) {
	debian, all := alpha{self: "127.0.1.1", private: "10.0.0.1"}, "0.0.0.0:7000"
	for _, c := range []struct {
		system                  alpha
		listen, advertise, join string
		noSecret                bool
		bound, advertised       string
	}{
		{system: debian, listen: ":7000", join: "alpha:7000", bound: all, advertised: "10.0.0.1:7000"},
		{system: debian, listen: ":7000", join: "Alpha.example:7002", bound: all, advertised: "10.0.0.1:7000"},
		{system: debian, listen: ":7000", join: "alpha:7000 gamma:7000 beta:7000", bound: all, advertised: "192.0.2.1:7000"},
		{system: debian, listen: ":7000", join: "localhost:7002 beta:7000", bound: all, advertised: "192.0.2.1:7000"},
		{system: debian, listen: "alpha:7000", bound: all, advertised: "10.0.0.1:7000"},
		{system: debian, listen: "alpha:7000", join: "beta:7000", bound: all, advertised: "192.0.2.1:7000"},
		{system: debian, listen: ":7000", advertise: "alpha", bound: all, advertised: "10.0.0.1:7000"},
		{system: debian, listen: "192.0.2.1:7000", advertise: "alpha:8000", bound: "192.0.2.1:7000", advertised: "192.0.2.1:8000"},
		{system: alpha{self: "127.0.0.1", public: "198.51.100.1"}, listen: "alpha:7000", bound: all, advertised: "198.51.100.1:7000"},
		{system: alpha{self: "192.0.2.1"}, listen: "alpha:7000", bound: "192.0.2.1:7000", advertised: "192.0.2.1:7000"},
		// Loopback stays where it is meant, or is all that there is.
		{system: debian, listen: "alpha:7000", noSecret: true, bound: "127.0.1.1:7000", advertised: "127.0.1.1:7000"},
		{system: debian, listen: "localhost:7000", bound: "127.0.0.1:7000", advertised: "127.0.0.1:7000"},
		{system: debian, listen: "second:7000", bound: "127.0.0.2:7000", advertised: "127.0.0.2:7000"},
		{system: debian, listen: "127.0.1.1:7000", advertise: "alpha", bound: "127.0.1.1:7000", advertised: "127.0.1.1:7000"},
		{system: debian, listen: ":7000", join: "127.0.0.1:7002", bound: all, advertised: "127.0.0.1:7000"},
		{system: alpha{self: "127.0.1.1"}, listen: ":7000", join: "alpha:7000", bound: all, advertised: "127.0.0.1:7000"},
	} {
		s := Settings{Listen: c.listen, Advertise: c.advertise, Join: strings.Fields(c.join), system: c.system}
		listen, err := s.ResolveListen()
		if err != nil {
			t.Fatal(err)
		}
		a, err := s.Endpoints(listen, !c.noSecret)
		if err != nil || a.Listen.String() != c.bound || a.Advertise.String() != c.advertised {
			t.Errorf("%+v: bound %v, advertised %v, error %v", c, a.Listen, a.Advertise, err)
		}
	}
}

func TestASeedIsAllTheHostsThatItsNameHasNow(t *testing.T) {
	system := &alpha{self: "127.0.1.1"}
	s := Settings{system: system}
	for _, c := range []struct{ seed, service, self, want string }{
		{"service:70", "", "10.0.0.9", "[] service:70: no such host"},
		{"service:70", "10.0.0.1", "10.0.0.9", "[[10.0.0.1:70]] <nil>"},
		{"service:70", "10.0.0.2 ::ffff:10.0.0.3 10.0.0.2", "10.0.0.9", "[[10.0.0.2:70] [10.0.0.3:70]] <nil>"},
		{"service:70", "fd00::1 10.0.0.1 fd00::2", "10.0.0.9", "[[10.0.0.1:70]] <nil>"},
		{"service:70", "fd00::1 10.0.0.1 fd00::2", "fd00::9", "[[[fd00::1]:70] [[fd00::2]:70]] <nil>"},
		{"service:70", "fd00::1", "10.0.0.9", "[[[fd00::1]:70]] <nil>"},
		{"alpha:70", "", "10.0.0.9", "[[10.0.0.9:70 127.0.1.1:70]] <nil>"},
		{"10.0.0.1:70", "", "10.0.0.9", "[[10.0.0.1:70]] <nil>"},
	} {
		system.service = c.service
		if got := fmt.Sprint(s.SeedHosts(t.Context(), c.seed, netip.MustParseAddr(c.self))); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
