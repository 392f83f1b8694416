package actor

import (
	"fmt"
	"slices"

	"github.com/magpie-sat/magpie/messages"
)

// Role is a kind of actor. Its numbers go between hosts in a messages.Envelope, so they never change.
type Role uint8

// The roles. The client is no actor, but whoever started the run.
const (
	RoleClient Role = iota
	RoleMaster
	RoleExchange
	RoleDetector
	RoleWorker
	RoleThief
)

// Address names an actor, wherever it runs and however often it was restarted.
type Address struct {
	Role   Role
	Worker messages.WorkerID // of a worker or a thief
	Host   messages.HostID   // of an exchange
}

// The addresses that a run has only one of.
var (
	Client   = Address{Role: RoleClient}
	Master   = Address{Role: RoleMaster}
	Detector = Address{Role: RoleDetector}
)

// Worker returns the address of a worker.
func Worker(id messages.WorkerID) Address { return Address{Role: RoleWorker, Worker: id} }

// Thief returns the address of a worker's thief.
func Thief(id messages.WorkerID) Address { return Address{Role: RoleThief, Worker: id} }

// Exchange returns the address of a host's exchange.
func Exchange(host messages.HostID) Address { return Address{Role: RoleExchange, Host: host} }

// NextInRing returns where the detector's token goes: to the first worker of the ring whose
// number is at least from, or back to the detector if there is none.
func NextInRing(ring []messages.WorkerID, from messages.WorkerID) Address {
	if i, _ := slices.BinarySearch(ring, from); i < len(ring) {
		return Worker(ring[i])
	}
	return Detector
}

// WorkersOf returns the numbers of a host's workers.
func WorkersOf(host messages.Host) (workers []messages.WorkerID) {
	for id := host.First; host.Has(id); id++ {
		workers = append(workers, id)
	}
	return workers
}

// PerWorker reports whether the role has one actor for each worker.
func (a Address) PerWorker() bool { return a.Role >= RoleWorker }

// SameWorker reports whether two actors belong to the same worker.
func (a Address) SameWorker(b Address) bool {
	return a.PerWorker() && b.PerWorker() && a.Worker == b.Worker
}

// WantsRoster reports whether the actor talks to other hosts, and so must be told which there are.
func (a Address) WantsRoster() bool { return a.Role == RoleThief || a.Role == RoleExchange }

func (a Address) String() string {
	name := [...]string{"client", "master", "exchange", "detector", "worker", "thief"}[a.Role]
	if a.PerWorker() {
		return fmt.Sprintf("%s-%d", name, a.Worker)
	}
	return name
}
