// Package solver is a SAT solver for one core.
package solver
