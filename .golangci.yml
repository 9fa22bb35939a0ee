version: "2"
linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - errorlint
    - exhaustive
    - forbidigo
    - gocognit
    - gocritic
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - revive
    - thelper
    - unconvert
    - unparam
    - usetesting
  settings:
    depguard:
      rules:
        random-streams:
          files: ["!**/sim/rand.go", "!$test"]
          deny:
            - pkg: math/rand
              desc: draw from a sim.Rand, so that runs repeat
        # The layers of docs/development.md, from the bottom. Each may import only what it lists.
        basics:
          list-mode: lax
          files: ["${base-path}/sim/**", "${base-path}/energy/**", "!$test"]
          deny: [{pkg: &module github.com/hopcache/hopcache, desc: "sim and energy stand below all else"}]
          allow:
            - github.com/hopcache/hopcache/sim
        input:
          list-mode: lax
          files: ["${base-path}/internal/input/**", "!$test"]
          deny: [{pkg: *module, desc: "input knows only text and sim"}]
          allow:
            - github.com/hopcache/hopcache/internal/input
            - github.com/hopcache/hopcache/sim
        host:
          list-mode: lax
          files: ["${base-path}/internal/host/**", "!$test"]
          deny: [{pkg: *module, desc: "a host knows no network and no scheme"}]
          allow:
            - github.com/hopcache/hopcache/internal/host
            - github.com/hopcache/hopcache/sim
        world:
          list-mode: lax
          files: ["${base-path}/internal/world/**", "!$test"]
          deny: [{pkg: *module, desc: "the world knows no scheme and no run"}]
          allow:
            - github.com/hopcache/hopcache/internal/world
            - github.com/hopcache/hopcache/internal/host
            - github.com/hopcache/hopcache/internal/input
            - github.com/hopcache/hopcache/sim
            - github.com/hopcache/hopcache/energy
        contract:
          list-mode: lax
          files: ["${base-path}/actors/*.go", "${base-path}/consistency/*.go", "!$test"]
          deny: [{pkg: *module, desc: "a behaviour sees only its context"}]
          allow:
            - github.com/hopcache/hopcache/actors$
            - github.com/hopcache/hopcache/internal/host
            - github.com/hopcache/hopcache/internal/input/keys
            - github.com/hopcache/hopcache/sim
            - github.com/hopcache/hopcache/energy
        schemes:
          list-mode: lax
          files: ["${base-path}/cluster/**", "${base-path}/consistency/*/**", "!${base-path}/consistency/conformance/**", "!${base-path}/consistency/internal/**", "!$test"]
          deny: [{pkg: *module, desc: "a scheme imports only exported parts, so that a user can copy it and it learns only from messages"}]
          allow:
            - github.com/hopcache/hopcache/actors$
            - github.com/hopcache/hopcache/cluster
            - github.com/hopcache/hopcache/consistency$
            - github.com/hopcache/hopcache/sim
            - github.com/hopcache/hopcache/energy
        live:
          list-mode: lax
          files: ["${base-path}/internal/live/**", "!$test"]
          deny: [{pkg: *module, desc: "a live node knows no scheme and no simulated world"}]
          allow:
            - github.com/hopcache/hopcache/internal/live
            - github.com/hopcache/hopcache/internal/host
            - github.com/hopcache/hopcache/actors$
            - github.com/hopcache/hopcache/consistency$
            - github.com/hopcache/hopcache/sim
        live-core:
          files: ["${base-path}/internal/live/core/**", "${base-path}/internal/live/wire/**", "!$test"]
          deny:
            - {pkg: net, desc: &seeds "seeds drive the core, so it has no input or output of its own"}
            - {pkg: os, desc: *seeds}
            - {pkg: sync, desc: *seeds}
            - {pkg: crypto/rand, desc: *seeds}
        run:
          list-mode: lax
          files: ["${base-path}/internal/run/**", "!$test"]
          deny: [{pkg: *module, desc: "a run knows no view and no experiment"}]
          allow:
            - github.com/hopcache/hopcache/internal/run
            - github.com/hopcache/hopcache/internal/live
            - github.com/hopcache/hopcache/internal/world
            - github.com/hopcache/hopcache/internal/host
            - github.com/hopcache/hopcache/internal/input
            - github.com/hopcache/hopcache/actors$
            - github.com/hopcache/hopcache/cluster
            - github.com/hopcache/hopcache/consistency
            - github.com/hopcache/hopcache/observe
            - github.com/hopcache/hopcache/sim
            - github.com/hopcache/hopcache/energy
        scenario:
          files: ["${base-path}/internal/run/**", "!${base-path}/internal/run/liveterms/**"]
          deny: [{pkg: github.com/hopcache/hopcache/internal/live, desc: "a simulation needs no live node; only liveterms joins the two"}]
        view:
          list-mode: lax
          files: ["${base-path}/internal/view/**", "!$test"]
          deny: [{pkg: *module, desc: "a view reads runs, and nothing above them"}]
          allow:
            - github.com/hopcache/hopcache/internal/view
            - github.com/hopcache/hopcache/internal/run
            - github.com/hopcache/hopcache/experiment/story
            - github.com/hopcache/hopcache/actors$
            - github.com/hopcache/hopcache/cluster
            - github.com/hopcache/hopcache/consistency$
            - github.com/hopcache/hopcache/sim
            - github.com/hopcache/hopcache/energy
        testkit:
          files: ["!${base-path}/internal/testkit/**", "!$test"]
          deny: [{pkg: github.com/hopcache/hopcache/internal/testkit, desc: it is for tests only}]
    exhaustive:
      default-signifies-exhaustive: true
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^time\.(Now|Since|Until|Sleep|After|AfterFunc|NewTimer|NewTicker|Tick)$
          msg: the wall clock must not reach a result
        - pattern: ^math\.(Log|Log2|Log10|Log1p|Exp|Exp2|Expm1|Pow|Hypot|Sin|Cos|Tan|Atan2)$
          msg: differs between processors; use sim/portable
    gocognit:
      min-complexity: 25
  exclusions:
    rules:
      - path: _test\.go
        linters: [forbidigo]
        text: math\.
      - path: ^(live/|internal/live/store/|cmd/internal/release/|cli/internal/(lab|httpapi)/|cli/.*_linux_test\.go)
        linters: [forbidigo]
        text: time\.
      - path: ^internal/world/routing/.*_test\.go # routingtest is their vocabulary
        linters: [revive]
        text: dot-imports
      - linters: [errcheck]
        text: fmt\.Fprint
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
