//go:build !linux

package process

func dropStartUpPages() {}
