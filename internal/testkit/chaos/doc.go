// Package chaos holds the tests that run real processes in network namespaces, and
// kill, freeze and cut them off at random. They run under the build tag "chaos":
// see the Makefile's targets chaos and soak.
package chaos
