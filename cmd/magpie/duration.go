package main

import (
	"errors"
	"math"
	"strconv"
	"time"
)

// durationFlag is a flag for a length of time, in which a bare number is seconds.
type durationFlag time.Duration

func (d *durationFlag) Set(text string) error {
	value, err := parseDuration(text)
	if err != nil {
		return err
	}
	*d = durationFlag(value)
	return nil
}

// String gives zero as "0", so that help shows no default for an absent limit.
func (d *durationFlag) String() string {
	if *d == 0 {
		return "0"
	}
	return time.Duration(*d).String()
}

func (*durationFlag) Type() string { return "duration" }

func parseDuration(text string) (time.Duration, error) {
	errForm := errors.New("want seconds or a time with a unit, from 0 to 292 years: 90, 1.5, 10m, 2h")
	seconds, err := strconv.ParseFloat(text, 64)
	if err != nil {
		value, err := time.ParseDuration(text)
		if err != nil || value < 0 {
			return 0, errForm
		}
		return value, nil
	}
	nanoseconds := math.Round(seconds * float64(time.Second))
	if math.IsNaN(seconds) || seconds < 0 || nanoseconds >= math.MaxInt64 {
		return 0, errForm
	}
	if seconds > 0 {
		// A tiny limit must not round to zero, which means no limit.
		nanoseconds = max(nanoseconds, 1)
	}
	return time.Duration(nanoseconds), nil
}
