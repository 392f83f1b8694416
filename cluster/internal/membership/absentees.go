package membership

import (
	"maps"
	"net/netip"
	"slices"
	"time"
)

const (
	// A lost member is dialled again for so long, so that a partition heals and a restarted
	// master is found. Seeds are dialled for ever.
	rememberFor = time.Hour
	// MaxRemembered limits the number of lost members that are dialled again, and that of the others which are remembered.
	MaxRemembered = 64
)

// absentee is a member that has gone or fallen silent.
type absentee struct {
	backoff
	name     string
	left     bool // It has said farewell.
	replaced bool // A stranger has its address.
}

// lost reports whether it may come back. Its farewell can arrive after the news that it has gone.
func (a *absentee) lost() bool { return !a.left && !a.replaced }

// absentees has the last member that was at each address.
type absentees map[netip.AddrPort]*absentee

// add keeps what is known if the member is there already.
func (as absentees) add(peer netip.AddrPort, name string, now time.Time) {
	if a := as[peer]; a != nil && a.name == name {
		return
	}
	pace := patient
	if Master.names(name) {
		pace = prompt
	}
	as[peer] = &absentee{backoff: newBackoff(now, pace), name: name}
	as.trim(true)
	as.trim(false)
}

// trim drops the oldest of the lost or of the others, so that many who leave cannot displace one that is lost.
func (as absentees) trim(lost bool) {
	peers := slices.DeleteFunc(slices.Collect(maps.Keys(as)), func(peer netip.AddrPort) bool { return as[peer].lost() != lost })
	slices.SortFunc(peers, func(a, b netip.AddrPort) int { return as[b].since.Compare(as[a].since) })
	for _, peer := range peers[min(len(peers), MaxRemembered):] {
		delete(as, peer)
	}
}

// excuse records a member's farewell, and reports whether that is news.
func (as absentees) excuse(name string) bool {
	for _, a := range as {
		if a.name == name && !a.left {
			a.left = true
			return true
		}
	}
	return false
}

// due begins an attempt for each lost member whose turn it is. It forgets those that went too long ago.
func (as absentees) due(now time.Time) absentees {
	var due absentees
	for peer, a := range as {
		if now.Sub(a.since) > rememberFor {
			delete(as, peer)
		} else if a.lost() && a.begin(now) {
			if due == nil {
				due = absentees{}
			}
			due[peer] = a
		}
	}
	return due
}
