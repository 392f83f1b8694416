version: "2"
run:
  build-tags: [checked, chaos, ipasir]
linters:
  default: standard
  enable: [copyloopvar, depguard, errorlint, gocritic, intrange, misspell, nolintlint, revive, unconvert, unparam, usetesting]
  settings:
    # Imports run one way:
    #   cmd → magpie → internal/run → cluster → actors → solver and messages → internal/engine → internal/cnf
    # Tests may import more. A name matches every path that starts with it, or only itself if it ends in $.
    depguard:
      rules:
        # The library does not depend on the command or its tools.
        magpie:
          files: ["${base-path}/*.go", "!$test"]
          list-mode: lax
          deny:
            - {pkg: github.com/magpie-sat/magpie/cmd, desc: imports run one way}
            - {pkg: github.com/magpie-sat/magpie/internal/tools, desc: imports run one way}
        # Nothing below the root package imports it.
        below-magpie:
          files: ["${base-path}/internal/run/**", "${base-path}/internal/runconfig/**", "${base-path}/cluster/**", "${base-path}/actors/**", "!$test"]
          list-mode: lax
          deny:
            - {pkg: github.com/magpie-sat/magpie$, desc: imports run one way}
            - {pkg: github.com/magpie-sat/magpie/cmd, desc: imports run one way}
            - {pkg: github.com/magpie-sat/magpie/internal/tools, desc: imports run one way}
        # A node must work without the code that runs a call.
        below-run:
          files: ["${base-path}/internal/runconfig/**", "${base-path}/cluster/**", "${base-path}/actors/**", "!$test"]
          list-mode: lax
          deny:
            - {pkg: github.com/magpie-sat/magpie/internal/run$, desc: imports run one way}
            - {pkg: github.com/magpie-sat/magpie/internal/run/, desc: imports run one way}
        # Actors reach other hosts only through runconfig.Network, and get their settings only as values.
        actors:
          files: ["${base-path}/actors/**", "!$test"]
          list-mode: lax
          deny:
            - {pkg: github.com/magpie-sat/magpie/cluster, desc: imports run one way}
            - {pkg: google.golang.org/grpc, desc: actors know no gRPC}
            - {pkg: github.com/asynkron/protoactor-go/remote, desc: actors know no gRPC}
            - {pkg: net, desc: actors know no sockets}
            - {pkg: github.com/hashicorp/memberlist, desc: actors know no sockets}
            - {pkg: flag, desc: actors know no flags}
            - {pkg: github.com/spf13, desc: actors know no flags}
        # Both cluster and actors import this contract, so it imports neither.
        runconfig:
          files: ["${base-path}/internal/runconfig/**", "!$test"]
          list-mode: lax
          deny:
            - {pkg: github.com/magpie-sat/magpie/cluster, desc: imports run one way}
            - {pkg: github.com/magpie-sat/magpie/actors, desc: imports run one way}
        # Roles know each other only by messages, and work the same under every runtime.
        role-master:
          files: ["${base-path}/actors/internal/master/**", "!$test"]
          list-mode: lax
          deny:
            - {pkg: github.com/magpie-sat/magpie/actors/internal/worker, desc: roles talk by messages}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/steal, desc: roles talk by messages}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/exchange, desc: roles talk by messages}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/live, desc: roles know no runtime}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/sim$, desc: roles know no runtime}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/sim/, desc: roles know no runtime}
            - {pkg: github.com/asynkron/protoactor-go, desc: roles know no runtime}
        role-worker:
          files: ["${base-path}/actors/internal/worker/**", "!$test"]
          list-mode: lax
          deny:
            - {pkg: github.com/magpie-sat/magpie/actors/internal/master, desc: roles talk by messages}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/steal, desc: roles talk by messages}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/exchange, desc: roles talk by messages}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/live, desc: roles know no runtime}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/sim$, desc: roles know no runtime}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/sim/, desc: roles know no runtime}
            - {pkg: github.com/asynkron/protoactor-go, desc: roles know no runtime}
        role-steal:
          files: ["${base-path}/actors/internal/steal/**", "!$test"]
          list-mode: lax
          deny:
            - {pkg: github.com/magpie-sat/magpie/actors/internal/master, desc: roles talk by messages}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/worker, desc: roles talk by messages}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/exchange, desc: roles talk by messages}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/live, desc: roles know no runtime}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/sim$, desc: roles know no runtime}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/sim/, desc: roles know no runtime}
            - {pkg: github.com/asynkron/protoactor-go, desc: roles know no runtime}
        role-exchange:
          files: ["${base-path}/actors/internal/exchange/**", "!$test"]
          list-mode: lax
          deny:
            - {pkg: github.com/magpie-sat/magpie/actors/internal/master, desc: roles talk by messages}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/worker, desc: roles talk by messages}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/steal, desc: roles talk by messages}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/live, desc: roles know no runtime}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/sim$, desc: roles know no runtime}
            - {pkg: github.com/magpie-sat/magpie/actors/internal/sim/, desc: roles know no runtime}
            - {pkg: github.com/asynkron/protoactor-go, desc: roles know no runtime}
        # Package solver is a small library on its own. The engine that starts other solvers is not a part of
        # it.
        solver:
          files: ["${base-path}/solver/**", "!${base-path}/solver/internal/storetest/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - golang.org/x/
            - github.com/magpie-sat/magpie/solver
            - github.com/magpie-sat/magpie/internal/engine$
            - github.com/magpie-sat/magpie/internal/cnf
            - github.com/magpie-sat/magpie/internal/format/proof
            - github.com/magpie-sat/magpie/internal/host/memory
          deny:
            - {pkg: net, desc: engines know no sockets}
            - {pkg: log, desc: engines know no loggers}
            - {pkg: os/exec, desc: engines start no processes}
        engine:
          files: ["${base-path}/internal/engine/**", "!${base-path}/internal/engine/external/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - golang.org/x/
            - github.com/magpie-sat/magpie/internal/cnf
            - github.com/magpie-sat/magpie/internal/format/proof
            - github.com/magpie-sat/magpie/internal/host/memory
          deny:
            - {pkg: net, desc: engines know no sockets}
            - {pkg: log, desc: engines know no loggers}
            - {pkg: os/exec, desc: engines start no processes}
        external-engine:
          files: ["${base-path}/internal/engine/external/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/magpie-sat/magpie/internal/cnf
            - github.com/magpie-sat/magpie/internal/engine$
            - github.com/magpie-sat/magpie/internal/format
            - github.com/magpie-sat/magpie/internal/host/child
          deny:
            - {pkg: net, desc: engines know no sockets}
            - {pkg: log, desc: engines know no loggers}
        messages:
          files: ["${base-path}/messages/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/gogo/protobuf
            - github.com/golang/protobuf
            - github.com/magpie-sat/magpie/internal/cnf
            - github.com/magpie-sat/magpie/internal/engine$
        # Every layer shares these words.
        cnf:
          files: ["${base-path}/internal/cnf/**", "${base-path}/internal/ledger/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/magpie-sat/magpie/internal/cnf
          deny:
            - {pkg: net, desc: engines know no sockets}
            - {pkg: log, desc: engines know no loggers}
            - {pkg: os/exec, desc: engines start no processes}
        # These serve all layers, so they import none. The proof checker and the oracle are among them, and
        # could share a bug with an engine if they shared code with it.
        support:
          files: ["${base-path}/internal/format/**", "${base-path}/internal/host/**", "${base-path}/internal/testkit/oracle/**", "!$test"]
          list-mode: lax
          deny:
            - {pkg: github.com/magpie-sat/magpie$, desc: imports run one way}
            - {pkg: github.com/magpie-sat/magpie/cmd, desc: imports run one way}
            - {pkg: github.com/magpie-sat/magpie/internal/tools, desc: imports run one way}
            - {pkg: github.com/magpie-sat/magpie/internal/run, desc: imports run one way}
            - {pkg: github.com/magpie-sat/magpie/cluster, desc: imports run one way}
            - {pkg: github.com/magpie-sat/magpie/actors, desc: imports run one way}
            - {pkg: github.com/magpie-sat/magpie/messages, desc: imports run one way}
            - {pkg: github.com/magpie-sat/magpie/solver, desc: this code must be independent of the engines}
            - {pkg: github.com/magpie-sat/magpie/internal/engine, desc: this code must be independent of the engines}
        checkpoint:
          files: ["${base-path}/internal/checkpoint/**", "!$test"]
          list-mode: lax
          deny:
            - {pkg: github.com/magpie-sat/magpie$, desc: imports run one way}
            - {pkg: github.com/magpie-sat/magpie/cmd, desc: imports run one way}
            - {pkg: github.com/magpie-sat/magpie/internal/tools, desc: imports run one way}
            - {pkg: github.com/magpie-sat/magpie/internal/run, desc: imports run one way}
            - {pkg: github.com/magpie-sat/magpie/cluster, desc: imports run one way}
            - {pkg: github.com/magpie-sat/magpie/actors, desc: imports run one way}
            - {pkg: github.com/magpie-sat/magpie/solver, desc: imports run one way}
    misspell:
      locale: ""
  exclusions:
    generated: strict
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
