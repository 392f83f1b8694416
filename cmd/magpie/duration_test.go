package main

import (
	"testing"
	"time"
)

func TestDurationFlagAccepts(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"0":     0,
		"90":    90 * time.Second,
		"1.5":   1500 * time.Millisecond,
		"1e-12": time.Nanosecond,
		"10m":   10 * time.Minute,
		"1h30m": 90 * time.Minute,
	} {
		var got, again durationFlag
		if err := got.Set(text); err != nil || time.Duration(got) != want {
			t.Errorf("Set(%q) = %v, %v; want %v", text, &got, err, want)
		}
		if err := again.Set(got.String()); err != nil || again != got {
			t.Errorf("%q does not survive printing as %q: %v", text, &got, err)
		}
	}
}

func TestDurationFlagRefuses(t *testing.T) {
	for _, text := range []string{"", "soon", "-1", "-1e-12", "-2m", "NaN", "Inf", "1e10", "1e999", "9223372036.854775808", "3000000h"} {
		var d durationFlag
		if err := d.Set(text); err == nil {
			t.Errorf("Set(%q) gave %v, want an error", text, &d)
		}
	}
}
