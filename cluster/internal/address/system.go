package address

import (
	"context"
	"net"
	"net/netip"
	"os"

	sockaddr "github.com/hashicorp/go-sockaddr"
)

// system is what the operating system knows about names and addresses. A method returns the zero Addr
// if there is no such address.
type system interface {
	hostname() string
	// lookUp returns at least one address, or an error.
	lookUp(ctx context.Context, host string) ([]netip.Addr, error)
	// sourceFor returns the address of this host from which packets to the target leave.
	sourceFor(target netip.AddrPort) netip.Addr
	privateAddress() netip.Addr
	// anyAddress returns any address of this host that is not loopback.
	anyAddress() netip.Addr
}

type realSystem struct{}

func (realSystem) hostname() string {
	name, _ := os.Hostname() // After an error the name is empty, and so matches no address.
	return name
}

func (realSystem) lookUp(ctx context.Context, host string) ([]netip.Addr, error) {
	return net.DefaultResolver.LookupNetIP(ctx, "ip", host)
}

// sourceFor only connects a UDP socket, which chooses a route but sends nothing.
func (realSystem) sourceFor(target netip.AddrPort) netip.Addr {
	conn, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(target))
	if err != nil {
		return netip.Addr{}
	}
	defer conn.Close()
	return conn.LocalAddr().(*net.UDPAddr).AddrPort().Addr().Unmap()
}

func (realSystem) privateAddress() netip.Addr {
	private, _ := sockaddr.GetPrivateIP()
	ip, _ := netip.ParseAddr(private)
	return ip
}

func (realSystem) anyAddress() netip.Addr {
	all, _ := net.InterfaceAddrs()
	for _, address := range all {
		if prefix, err := netip.ParsePrefix(address.String()); err == nil && prefix.Addr().IsGlobalUnicast() {
			return prefix.Addr()
		}
	}
	return netip.Addr{}
}
