package check

import (
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/format/drat"
)

const progressEvery = 5 * time.Second

// progress logs how far a check has come. A check of less than progressEvery logs nothing.
type progress struct {
	log  *logrus.Logger
	last time.Time
}

func newProgress(log *logrus.Logger) *progress { return &progress{log, time.Now()} }

func (c *progress) show(p drat.Progress) {
	if time.Since(c.last) < progressEvery {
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
