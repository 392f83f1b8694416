package main

import (
	"errors"
	"syscall"
	"time"

	"github.com/magpie-sat/magpie/internal/tools/dashboard"
)

// openDashboardWhenFree lets a stand-by do without its dashboard for as long as another run on this host has the port.
func (r *solveRun) openDashboardWhenFree() (stop func(), err error) {
	stop, err = r.openDashboard()
	if !r.options.Standby || !errors.Is(err, syscall.EADDRINUSE) {
		return stop, err
	}
	r.log.Warnf("%s is in use, so the dashboard opens once this run has taken over and that port is free", r.flags.report.dashboard)
	ended, closed := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(closed)
		for {
			select {
			case <-ended:
				return
			case <-time.After(time.Second):
			}
			if !r.ownsOutputs() {
				continue
			}
			if server, err := dashboard.Listen(r.flags.report.dashboard, r.board); err == nil {
				<-ended
				server.Close()
				return
			}
		}
	}()
	return func() {
		close(ended)
		<-closed
	}, nil
}
