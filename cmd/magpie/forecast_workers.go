package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/magpie-sat/magpie/internal/tools/forecast"
)

// forecastWorkers is a flag for a list of numbers of workers. If it is repeated, the lists are joined.
type forecastWorkers []int

func (w *forecastWorkers) Set(text string) error {
	for field := range strings.SplitSeq(text, ",") {
		// A leading zero is refused, because it most likely comes from a number written as 1,024.
		field = strings.TrimSpace(field)
		n, err := strconv.Atoi(field)
		if err != nil || n < 1 || n > forecast.MaxWorkers || field[0] == '0' {
			return fmt.Errorf("want numbers from 1 to %d with commas between them, such as 8,64,1024", forecast.MaxWorkers)
		}
		*w = append(*w, n)
	}
	return nil
}

func (w *forecastWorkers) String() string {
	fields := make([]string, len(*w))
	for i, n := range *w {
		fields[i] = strconv.Itoa(n)
	}
	return strings.Join(fields, ",")
}

func (*forecastWorkers) Type() string { return "list" }
