package dashboard

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/magpie-sat/magpie"
)

// play gives a board one report a second from one worker, and returns it with the means to move its clock.
func play(strategy magpie.Strategy, seconds int, script func(second int, w *magpie.WorkerStats, search *magpie.Region)) (*Board, *time.Time) {
	now := time.Now()
	board := NewBoard(Run{Strategy: strategy, Began: now})
	board.now = func() time.Time { return now }
	for second := 1; second <= seconds; second++ {
		w := magpie.WorkerStats{Engine: magpie.EngineCDCL, Conflicts: int64(7 * second), Variables: 10_000}
		search := magpie.Region{Share: 1}
		script(second, &w, &search)
		now = now.Add(time.Second)
		board.Update(magpie.Progress{Workers: []magpie.WorkerStats{w}, Search: search})
	}
	return board, &now
}

func steady(int, *magpie.WorkerStats, *magpie.Region) {}

func TestTheVerdictAndTheCubesFollowWhatMoves(t *testing.T) {
	type (
		worker = magpie.WorkerStats
		region = magpie.Region
	)
	for name, test := range map[string]struct {
		strategy magpie.Strategy
		seconds  int
		script   func(int, *worker, *region)
		pace     pace
		cubes    bool
	}{
		"just begun":     {magpie.StrategyAuto, 3, steady, tooEarly, false},
		"nothing moves":  {magpie.StrategyAuto, 100, steady, level, false},
		"shrinks":        {magpie.StrategyAuto, 100, func(s int, w *worker, _ *region) { w.Variables -= int64(10 * s) }, gaining, false},
		"shrinks a bit":  {magpie.StrategyAuto, 100, func(s int, w *worker, _ *region) { w.Variables -= int64(s / 10) }, creeping, false},
		"shrank once":    {magpie.StrategyAuto, 1000, func(s int, w *worker, _ *region) { w.Variables -= int64(10 * min(s, 700)) }, level, false},
		"counts late":    {magpie.StrategyAuto, 8, func(s int, w *worker, _ *region) { w.Variables = int64(min(s/3, 1) * (100 - s)) }, gaining, false},
		"stops counting": {magpie.StrategyAuto, 100, func(s int, w *worker, _ *region) { w.Variables *= int64(1 - s/95) }, level, false},
		"a trial of cubes": {magpie.StrategyAuto, 8, func(s int, _ *worker, r *region) {
			r.Halves, r.Refuted = make([]region, 2), 0.002*float64(s)
		}, level, false},
		"cubes left lying": {magpie.StrategyAuto, 100, func(s int, _ *worker, r *region) { r.Refuted = 0.01 * float64(min(s, 50)) }, level, false},
		"cubes that pay":   {magpie.StrategyAuto, 50, func(s int, _ *worker, r *region) { r.Refuted = 0.01 * float64(s) }, gaining, true},
		"mostly on cubes": {magpie.StrategyAuto, 50, func(s int, w *worker, r *region) {
			w.Engine, r.Refuted = magpie.EngineDPLL, 0.0001*float64(s)
		}, creeping, true},
		"cubes by choice": {magpie.StrategySteal, 50, func(_ int, _ *worker, r *region) { r.Refuted = 0.25 }, level, true},
		"no cube closed":  {magpie.StrategySteal, 50, func(_ int, _ *worker, r *region) { r.Halves = make([]region, 2) }, level, false},
		"refuted by cdcl": {magpie.StrategyPortfolio, 50, func(s int, _ *worker, r *region) { r.Refuted = float64(s / 50) }, level, false},
	} {
		board, _ := play(test.strategy, test.seconds, test.script)
		if v, _ := board.view(); v.Verdict.Pace != test.pace || v.ShowCubes != test.cubes {
			t.Errorf("%s: got %+v and the cubes %v", name, v.Verdict, v.ShowCubes)
		}
	}
}

func TestOldFiguresAreNotTakenForProgress(t *testing.T) {
	board, now := play(magpie.StrategyAuto, 20, func(s int, w *magpie.WorkerStats, _ *magpie.Region) { w.Variables -= int64(100 * s) })
	*now = now.Add(time.Minute)
	if v, _ := board.view(); v.Verdict.Pace != silent || v.Seconds != 80 {
		t.Errorf("got %+v at %v", v.Verdict, v.Seconds)
	}
}

func TestTheHistorySpansTheRunInBoundedRoom(t *testing.T) {
	const seconds = 10_000
	board, _ := play(magpie.StrategyAuto, seconds, steady)
	v, _ := board.view()
	first, middle, last := v.History[0], v.History[len(v.History)/2], v.History[len(v.History)-1]
	if len(v.History) > historyPoints || first.Seconds > seconds/100 || last.Seconds != seconds || middle.Rate != 7 || middle.Variables != 10_000 {
		t.Errorf("%d points, from %v by %v to %v", len(v.History), first, middle, last)
	}
}

func TestFrequentChoicesLeaveTheRareOne(t *testing.T) {
	board := NewBoard(Run{})
	board.Explain("simplified to 1 variable")
	for i := range 100 {
		board.Explain(fmt.Sprint("auto: ", i))
	}
	board.Explain("auto: 98")
	var got []string
	for _, c := range board.choices {
		got = append(got, c.Text)
	}
	if want := []string{"simplified to 1 variable", "auto: 96", "auto: 97", "auto: 99", "auto: 98"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
