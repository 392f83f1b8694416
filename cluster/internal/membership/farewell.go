package membership

// memberlist reports a member that has left just as one that has crashed. So a host that leaves also
// spreads a farewell, which is its name, in the same packets and exchanges as memberlist's own news.

import (
	"strings"

	"github.com/hashicorp/memberlist"

	"github.com/magpie-sat/magpie/messages"
)

// farewell is a memberlist.NamedBroadcast.
type farewell string

func (f farewell) Name() string                        { return string(f) }
func (f farewell) Message() []byte                     { return []byte(f) }
func (farewell) Invalidates(memberlist.Broadcast) bool { return false }
func (farewell) Finished()                             {}

func (l *List) sayFarewell() {
	l.mutex.Lock()
	l.leaving = true
	l.mutex.Unlock()
	l.farewells.QueueBroadcast(farewell(l.name))
}

// hearFarewell passes a farewell on only the first time, so that it dies out.
func (l *List) hearFarewell(name string) {
	l.mutex.Lock()
	news := l.absent.excuse(name)
	if m, listed := l.members[name]; listed && !m.leaving {
		m.leaving, news = true, true
		l.members[name] = m
	}
	l.mutex.Unlock()
	if news {
		l.farewells.QueueBroadcast(farewell(name))
	}
}

// knownFarewells lets a host that has missed some catch up.
func (l *List) knownFarewells() (names []string) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.leaving {
		names = append(names, l.name)
	}
	for _, a := range l.absent {
		if a.left {
			names = append(names, a.name)
		}
	}
	return names
}

// delegate is the memberlist.Delegate by which gossip spreads farewells, and a node's capacity.
type delegate struct {
	list     *List
	capacity messages.Capacity
}

func (d delegate) NodeMeta(int) []byte {
	meta, _ := d.capacity.Marshal() // It never fails.
	return meta
}

func (d delegate) NotifyMsg(name []byte) { d.list.hearFarewell(string(name)) }

func (d delegate) GetBroadcasts(overhead, limit int) [][]byte {
	return d.list.farewells.GetBroadcasts(overhead, limit)
}

func (d delegate) LocalState(bool) []byte { return []byte(strings.Join(d.list.knownFarewells(), " ")) }

func (d delegate) MergeRemoteState(names []byte, _ bool) {
	for name := range strings.FieldsSeq(string(names)) {
		d.list.hearFarewell(name)
	}
}
