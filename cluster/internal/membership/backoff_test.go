package membership

import (
	"net/netip"
	"strconv"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/cluster/internal/address"
)

func hostAt(i int) netip.AddrPort { return netip.AddrPortFrom(netip.IPv6Loopback(), uint16(i)) }

func TestDialsGrowRareButAMasterNeverWaitsLong(t *testing.T) {
	for kind, limits := range map[Kind]struct {
		dials int
		pause time.Duration
	}{Master: {2000, 3 * time.Second}, Node: {300, 30 * time.Second}} {
		as, start := absentees{}, time.Now()
		as.add(hostAt(1), string(kind), start)
		dials, last := 0, start
		for now := start; now.Sub(start) < 2*rememberFor; now = now.Add(checkEvery) {
			for _, a := range as.due(now) {
				if pause := now.Sub(last); pause > limits.pause || dials < 10 && pause > 600*time.Millisecond {
					t.Fatalf("%s: dial %d came after %v", kind, dials, pause)
				}
				a.end(now)
				dials, last = dials+1, now
			}
		}
		if dials > limits.dials || last.Sub(start) < rememberFor-limits.pause || len(as) > 0 {
			t.Errorf("%s: %d dials, the last after %v, and %d are remembered", kind, dials, last.Sub(start), len(as))
		}
	}
}

func TestHostsThatSawTheSameLossDialAtDifferentTimes(t *testing.T) {
	now, times := time.Now(), map[time.Time]bool{}
	for range 100 {
		times[newBackoff(now, prompt).next] = true
	}
	if len(times) < 50 {
		t.Errorf("100 hosts dial at %d times", len(times))
	}
}

func TestManyWhoLeaveDisplaceNoLostHost(t *testing.T) {
	as, now := absentees{}, time.Now()
	for i := range 4 * MaxRemembered {
		as.add(hostAt(i), strconv.Itoa(i), now.Add(time.Duration(i)))
		if i > 0 {
			as.excuse(strconv.Itoa(i))
		}
	}
	if due := as.due(now.Add(time.Minute)); len(due) != 1 || due[hostAt(0)] == nil || len(as) > 2*MaxRemembered {
		t.Errorf("%d of %d are dialled", len(due), len(as))
	}
}

func TestALargePoolSpreadsItsDials(t *testing.T) {
	const size = 500
	dials := map[netip.AddrPort]int{}
	for range size {
		hosts := make([]address.Candidates, size)
		for i := range hosts {
			hosts[i] = address.Candidates{hostAt(i)}
		}
		for _, candidates := range sample(hosts) {
			dials[candidates[0]]++
		}
	}
	if len(dials) < size/2 {
		t.Errorf("only %d hosts were dialled", len(dials))
	}
	for peer, n := range dials {
		if n > 10*sampleSize {
			t.Errorf("%v was dialled %d times", peer, n)
		}
	}
}
