package memory

import (
	"fmt"
	"runtime/debug"
	"sync"
)

// Requests below this size are granted without measuring the process, because measuring costs more
// than the allocation does.
const smallRequest = 256 << 10

// TooLargeError says that a formula does not fit in a limit.
type TooLargeError struct {
	Limit Size
	// AddressSpace says that the limit is that of ulimit -v or ulimit -d.
	AddressSpace bool
}

func (e TooLargeError) Error() string {
	if e.AddressSpace {
		return fmt.Sprintf("the formula does not fit in %v of address space, of which the Go runtime takes its part; raise ulimit -v or -d", e.Limit)
	}
	return fmt.Sprintf("the formula does not fit in %v of memory; allow more", e.Limit)
}

// Budget decides whether the process has room for more. It heeds a limit on resident
// memory, and the limits that the system sets on the address space. A nil Budget allows
// everything. It is safe for concurrent use.
type Budget struct {
	resident Size
	address  addressLimits
	tenant   *Tenant
	// onRefusal is set by Strictly. It makes every refusal a panic, even of a request that could be
	// met in part, and is called just before the panic.
	onRefusal func(TooLargeError)
}

// granting is held from measuring the process until the new pages are mapped, so that two engines are
// not granted the same free memory.
var granting sync.Mutex

// NewBudget returns a budget for a limit on resident memory. A limit of 0 is none.
func NewBudget(limit Size) *Budget {
	if limit == 0 {
		limit = Unlimited
	}
	return &Budget{resident: limit, address: systemLimits()}
}

// NewTenantBudget is NewBudget for one of several runs in the process. The tenant may be nil.
func NewTenantBudget(limit Size, tenant *Tenant) *Budget {
	b := NewBudget(limit)
	b.tenant = tenant
	return b
}

// Limited reports whether there is any limit.
func (b *Budget) Limited() bool { return b != nil && (b.resident != Unlimited || b.address.any()) }

// Usage is the resident memory of the process, and how far that can grow.
type Usage struct {
	Used, Limit Size
	// TooLarge is the error to report if the process outgrows Limit. It names the limit that would be
	// reached first.
	TooLarge TooLargeError
}

// Usage measures the process.
func (b *Budget) Usage() Usage {
	return b.usage(func(r addressRoom) Size { return max(r.tables, r.heap) })
}

func (b *Budget) usage(kind func(addressRoom) Size) Usage {
	f := measure()
	if b == nil {
		return Usage{Used: f.resident, Limit: Unlimited}
	}
	if room := kind(b.address.room(f)); room < b.resident-f.resident {
		return Usage{f.resident, f.resident + room, TooLargeError{b.address.least(), true}}
	}
	return Usage{f.resident, b.resident, TooLargeError{Limit: b.resident}}
}

func forHeap(r addressRoom) Size { return r.heap }

func forTables(r addressRoom) Size { return r.tables }

// left is the room that remains.
func (u Usage) left() Size { return max(u.Limit-u.Used, 0) }

// after measures the process in order to judge a request. If the request would not fit, it collects
// garbage and measures again.
func (b *Budget) after(request Size, kind func(addressRoom) Size) Usage {
	u := b.usageFor(request, kind)
	if request > u.left() {
		debug.FreeOSMemory()
		u = b.usageFor(request, kind)
	}
	return u
}

func (b *Budget) usageFor(request Size, kind func(addressRoom) Size) Usage {
	u := b.usage(kind)
	if b.tenant.crowds(request) {
		u.Limit = Size(largestShare * float64(u.Limit))
	}
	return u
}

// Grant returns as much of the wanted room on the heap as there is. It is for work that
// can be done on a smaller scale.
func (b *Budget) Grant(wanted Size) Size { return b.grant(wanted, forHeap) }

// Spare is Grant for work that must not fail, such as a save. A strict budget grants it all.
func (b *Budget) Spare(wanted Size) Size {
	if b != nil && b.onRefusal != nil {
		return wanted
	}
	return b.Grant(wanted)
}

// GrantTables is Grant for the tables of an Allocator.
func (b *Budget) GrantTables(wanted Size) Size { return b.grant(wanted, forTables) }

func (b *Budget) grant(wanted Size, kind func(addressRoom) Size) Size {
	if wanted < smallRequest || !b.Limited() {
		return wanted
	}
	u := b.after(wanted, kind)
	if wanted > u.left() && b.onRefusal != nil {
		b.refuse(u.TooLarge)
	}
	return min(wanted, u.left())
}

// Allows reports whether there is so much room on the heap. It is for work that can be left out.
func (b *Budget) Allows(wanted Size) bool { return b.Grant(wanted) == wanted }

// Require panics with a TooLargeError unless there is so much room on the heap.
func (b *Budget) Require(needed Size) {
	if needed < smallRequest || !b.Limited() {
		return
	}
	u := b.after(needed, forHeap)
	if needed > u.left() {
		b.refuse(u.TooLarge)
	}
}

func (b *Budget) refuse(cause TooLargeError) {
	if b != nil && b.onRefusal != nil {
		b.onRefusal(cause)
	}
	panic(cause)
}
