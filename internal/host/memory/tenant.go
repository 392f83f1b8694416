package memory

import (
	"slices"
	"sync"
	"sync/atomic"
)

// largestShare is how much of the limit the largest of several tenants may fill. The rest is kept for the others.
const largestShare = 0.9

// Tenants are the runs that share a process. The system measures only the whole, so they count their
// own tables, and the largest bears a shortage. The zero value has none.
type Tenants struct {
	mutex sync.Mutex
	all   []*Tenant
}

// Tenant is one of them. A nil Tenant has the process to itself.
type Tenant struct {
	tenants *Tenants
	held    atomic.Int64
}

// Add returns a tenant that holds so much beside its tables. A call to Leave must follow.
func (ts *Tenants) Add(held Size) *Tenant {
	t := &Tenant{tenants: ts}
	t.count(int(held))
	ts.mutex.Lock()
	defer ts.mutex.Unlock()
	ts.all = append(ts.all, t)
	return t
}

// Leave ends the tenancy.
func (t *Tenant) Leave() {
	t.tenants.mutex.Lock()
	defer t.tenants.mutex.Unlock()
	t.tenants.all = slices.DeleteFunc(t.tenants.all, func(other *Tenant) bool { return other == t })
}

// Spared reports whether another tenant is larger, and so must be the one to give up memory.
func (t *Tenant) Spared() bool { return t.largestOther() > t.size() }

// crowds reports whether there are other tenants, and a request would make this one the largest.
func (t *Tenant) crowds(request Size) bool {
	other := t.largestOther()
	return other > 0 && t.size()+request >= other
}

func (t *Tenant) largestOther() (largest Size) {
	if t == nil {
		return 0
	}
	t.tenants.mutex.Lock()
	defer t.tenants.mutex.Unlock()
	for _, other := range t.tenants.all {
		if other != t {
			largest = max(largest, other.size())
		}
	}
	return largest
}

func (t *Tenant) size() Size {
	if t == nil {
		return 0
	}
	return Size(t.held.Load())
}

func (t *Tenant) count(bytes int) {
	if t != nil {
		t.held.Add(int64(bytes))
	}
}
