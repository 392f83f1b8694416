//go:build !unix

package process

import "context"

// beforeCPULimit has no limit to watch on this system.
func beforeCPULimit(ctx context.Context, _ cpuMargin) context.Context { return ctx }
