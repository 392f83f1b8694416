package process

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"
)

func TestOnlyACallThatOutlastsItsGracePeriodsIsAbandoned(t *testing.T) {
	for name, c := range map[string]struct {
		stopped      bool
		takes, needs time.Duration
		want         error
	}{
		"never stopped":       {false, time.Hour, 0, nil},
		"stops in time":       {true, gracePeriod / 2, 0, nil},
		"blocks":              {true, time.Hour, 0, ErrStuck},
		"saves":               {true, time.Minute, time.Hour, nil},
		"blocks after saving": {true, time.Hour, time.Minute, ErrStuck},
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, stop := context.WithCancel(t.Context())
			defer stop()
			if c.stopped {
				stop()
			}
			began := time.Now()
			needsTime := func() bool { return time.Since(began) < c.needs }
			finished, err := UnlessStuckExcept(ctx, needsTime, func() (bool, error) {
				time.Sleep(c.takes)
				return true, nil
			})
			if !errors.Is(err, c.want) || finished != (c.want == nil) {
				t.Errorf("%s: got %v and %v, want the error %v", name, finished, err, c.want)
			}
			time.Sleep(c.takes) // The clock is virtual. This lets an abandoned call end.
		})
	}
}
