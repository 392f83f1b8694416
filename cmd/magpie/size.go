package main

import "github.com/magpie-sat/magpie/internal/host/memory"

// sizeFlag is an amount of memory, or 0 if none was given.
type sizeFlag memory.Size

func (s *sizeFlag) Set(text string) error {
	size, err := memory.Parse(text)
	*s = sizeFlag(size)
	return err
}

func (s *sizeFlag) String() string {
	if *s == 0 {
		return ""
	}
	return memory.Size(*s).String()
}

func (*sizeFlag) Type() string { return "size" }
