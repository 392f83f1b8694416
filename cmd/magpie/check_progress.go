package main

import (
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/format/drat"
)

const checkProgressEvery = 5 * time.Second

// checkProgress logs how far a check has come. A short one logs nothing.
type checkProgress struct {
	log  *logrus.Logger
	last time.Time
}

func newCheckProgress(log *logrus.Logger) *checkProgress { return &checkProgress{log, time.Now()} }

func (c *checkProgress) show(p drat.Progress) {
	if time.Since(c.last) < checkProgressEvery {
		return
	}
	c.last = time.Now()
	switch p.Phase {
	case drat.Reading:
		c.log.Infof("reading the proof: %d steps", p.Done)
	case drat.Checking:
		c.log.Infof("checking the proof: %d%% of its steps", 100*p.Done/p.Total)
	case drat.Writing:
		c.log.Infof("writing the LRAT proof: %d%% of its steps", 100*p.Done/p.Total)
	}
}
