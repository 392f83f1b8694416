package run

import (
	"context"
	"net"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/magpie-sat/magpie/cluster"
)

// listen opens the cluster's ports. On a stand-by's host the run before it may still have them, for a
// moment if it was killed, and for good if it is frozen. The stand-by then moves to the next ones.
// It waits instead if it could do nothing there, or if other hosts are told a fixed address.
func (r *run) listen(ctx context.Context) (err error) {
	const (
		pause         = 200 * time.Millisecond
		triesInPlace  = 5
		mostMoves     = 16
		portsEachHost = 2
	)
	pool := *r.Cluster
	mayMove := pool.Advertise == "" && (len(pool.Join) > 0 || r.Workers > 0)
	for try := 1; ; try++ {
		r.pool, err = cluster.Builtin().Listen(ctx, pool, r.Claim, r.log)
		switch {
		case err == nil && pool.Listen != r.Cluster.Listen:
			r.log.Warnf("%s is still in use, so this run listens on %s, and reaches only the pool that it joins", r.Cluster.Listen, pool.Listen)
			return nil
		case !r.Standby || !portInUse(err) || mayMove && try == triesInPlace+mostMoves:
			return err
		case mayMove && try >= triesInPlace:
			host, port, _ := net.SplitHostPort(pool.Listen) // The options were checked.
			number, _ := strconv.Atoi(port)
			pool.Listen = net.JoinHostPort(host, strconv.Itoa(number+portsEachHost))
			continue
		case try == triesInPlace:
			r.log.Warnf("waiting until %s is free; end the process that listens there", pool.Listen)
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}

// portInUse goes by the text, because proto.actor and memberlist keep only the words of the cause.
func portInUse(err error) bool {
	return err != nil && strings.Contains(err.Error(), syscall.EADDRINUSE.Error())
}
