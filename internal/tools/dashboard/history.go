package dashboard

// historyPoints bounds the history. At this length each pair of neighbouring points is merged
// into one, so that the history always spans the whole run.
const historyPoints = 240

// point has the figures that are plotted.
type point struct {
	Seconds   float64 `json:"seconds"`
	Rate      float64 `json:"rate"`
	Variables int64   `json:"variables"` // 0 if no worker has told
	Kept      int64   `json:"kept"`
	Refuted   float64 `json:"refuted"`
}

// history is the plot of the run. Each point stands for 2^merged reports: it has the mean of
// their rates, and the other figures of the last.
type history struct {
	points  []point
	merged  int // how often the points have been merged in pairs
	pending int // the reports that are in rates, and in no point yet
	rates   float64
}

func (h *history) add(p point) {
	h.rates += p.Rate
	h.pending++
	if h.pending < 1<<h.merged {
		return
	}
	p.Rate = h.rates / float64(h.pending)
	h.points, h.pending, h.rates = append(h.points, p), 0, 0
	if len(h.points) < historyPoints {
		return
	}
	for i := range historyPoints / 2 {
		later := h.points[2*i+1]
		later.Rate = (h.points[2*i].Rate + later.Rate) / 2
		h.points[i] = later
	}
	h.points = h.points[:historyPoints/2]
	h.merged++
}

// upTo returns a copy of the points that ends with the present one.
func (h *history) upTo(present point) []point {
	points := make([]point, 0, len(h.points)+1)
	for _, p := range h.points {
		if p.Seconds < present.Seconds {
			points = append(points, p)
		}
	}
	return append(points, present)
}

// at returns the last point up to the given time, or else the first. There must be one.
func (h *history) at(seconds float64) point {
	found := h.points[0]
	for _, p := range h.points {
		// An early point may lack the variables, and would hide their fall.
		if p.Seconds <= seconds || found.Variables == 0 && p.Variables > 0 {
			found = p
		}
	}
	return found
}
