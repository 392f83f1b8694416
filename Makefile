# `make` and `make test` need only Go. The other targets say what they need.
GO ?= go
BENCH ?= ../shared/bench/core
PEERS ?=
PAPER ?= ../shared/bench/paper
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
PLATFORMS ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64 windows-arm64

.PHONY: build lib dist test test-lib test-deploy test-slurm race chaos soak lint api release-api generate bench experiments clean

build:
	CGO_ENABLED=0 $(GO) build -trimpath -o bin/magpie ./cmd/magpie

# The C library, with the interface IPASIR. Needs a C compiler.
lib:
	CGO_ENABLED=1 $(GO) build -trimpath -tags ipasir,netgo,osusergo -buildmode=c-shared -o bin/libmagpie.so ./cmd/libmagpie
	CGO_ENABLED=1 $(GO) build -trimpath -tags ipasir,netgo,osusergo -buildmode=c-archive -o bin/libmagpie.a ./cmd/libmagpie
	rm bin/libmagpie.h
	cp cmd/libmagpie/ipasir.h cmd/libmagpie/magpie.pc bin

# Static binaries for each platform, and their checksums.
dist:
	rm -rf dist && mkdir dist
	for platform in $(PLATFORMS); do \
		case $$platform in windows-*) suffix=.exe ;; *) suffix= ;; esac; \
		CGO_ENABLED=0 GOOS=$${platform%-*} GOARCH=$${platform#*-} $(GO) build -trimpath \
			-ldflags '-s -w -X main.version=$(VERSION)' -o dist/magpie-$$platform$$suffix ./cmd/magpie || exit; \
	done
	cp LICENSE dist
	cd dist && $$(command -v sha256sum || echo shasum -a 256) magpie-* > SHA256SUMS

# The tag puts the engine's bounds checks back and verifies its invariants.
test:
	$(GO) test -tags checked ./...

# Needs Linux, a C compiler, pkg-config and Python.
test-lib: lib
	$(GO) test -count 1 -tags ipasir ./cmd/libmagpie

# Checks the recipes in deploy/. Needs Linux. The tests are a module of their own, as they import Kubernetes' types.
test-deploy: build
	$(GO) -C deploy/check test -count 1 .

# Needs root, slurm-wlm, munge and iproute2. It makes and removes its own Slurm.
test-slurm: build
	deploy/check/slurm.sh bin/magpie

# Needs a C compiler. It leaves out the long tests that add no concurrency: the simulated
# ones run on one goroutine. Package cluster's tests start several hosts in one process,
# where proto.actor's remote races on gRPC's global logger, so real processes stand in for them.
race:
	$(GO) test -race -short -skip 'Against|Faults|HostsCome|Resuming|LimitOn|Quiet|Replays|Doubled|BadNetwork|Outlives|Lone|TakesIn|NothingRests|Sequences|DeterministicRuns|CloseEnds|LockTheir|OneWorker|PanicInEvery|CubesRestore' \
		. ./actors/...
	$(GO) test -race -run 'Parts|Script|Lean' ./solver/internal/presolve ./solver/internal/cdcl ./solver/internal/crew
	$(GO) test -race -run 'AnyCores|LongProofs' ./solver/internal/fraig -rounds 300
	$(GO) test -race -run 'Follows|WaitTheirTurn|SilentMaster' ./cluster
	$(GO) test -race -run 'Pool|LostNode|FrozenNode|SpansResumes' ./cmd/magpie

# These need Linux, root, iproute2 and nftables. They make and remove their own network namespaces.
chaos: build
	$(GO) test -tags chaos -count 1 -timeout 2h -parallel 6 -v -run Chaos ./internal/testkit/chaos

soak: build
	$(GO) test -tags chaos -count 1 -timeout 2h -v -run Soak ./internal/testkit/chaos

# Needs golangci-lint, whose depguard rules in .golangci.yml keep the direction of imports.
lint:
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "gofmt would change: $$unformatted"; exit 1; }
	golangci-lint run ./...
	$(GO) vet ./...
	cd deploy/check && golangci-lint run ./... && $(GO) vet ./...

# Needs apidiff. Fails if the exported API breaks that of the last release.
api:
	.ci/api check

# Run this at a release, and commit the result. It first checks that nothing is broken.
release-api: api
	.ci/api renew

# Needs protoc.
generate:
	$(GO) generate ./...

# For example: make bench BENCH=formulas/ PEERS="--solver 'cadical -f' --solver minisat"
bench: build
	bin/magpie bench --config 'two=-j 2' --config 'one=-j 1 --engine cdcl' $(PEERS) $(BENCH)

# Writes docs/experiments.md. Needs the 14 SATLIB formulas in PAPER: see docs/benchmarking.md.
# It resumes from bin/experiments.journal; remove that to measure anew.
experiments: build
	$(GO) run ./internal/tools/experiments -paper "$(PAPER)"

clean:
	rm -rf bin dist
