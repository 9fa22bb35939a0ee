# Run a task with: go tool -modfile=tools/task.mod task NAME
version: "3"

vars:
  # Not default.pgo, with which go run and go test would each compile all libraries.
  GUIDE: cmd/hopcache/guide.pgo

tasks:
  build:
    desc: Build bin/hopcache, guided by a profile and without the C library
    cmd: CGO_ENABLED=0 go build -pgo={{.GUIDE}} -o bin/ ./cmd/hopcache

  test:
    desc: Run the tests
    cmd: go test ./...

  race:
    desc: Run the short tests under the race detector
    cmd: go test -race -short ./...

  soak:
    desc: Run the tests with all their seeds
    cmd: SOAK=1 go test -timeout 60m ./...

  golden:
    desc: Rewrite the golden files, for review with git diff
    cmd: UPDATE_GOLDEN=1 go test ./...

  validate:
    desc: Compare the radios and the routing with ns-2 and ns-3, and the caches with Icarus
    dir: studies/validate
    cmds:
      - go run . ns2 ns2/reference
      - go run . ns2 ns2/other
      - go run . ns2 ns2/large
      - go run . ns3 ns3/reference
      - go run . ns3 ns3/other
      - go run . icarus icarus

  claims:
    desc: Run the trials of the papers' claims, resumably, and write docs/claims.md with its tables and figures
    dir: studies/claims
    cmd: go run . {{.CLI_ARGS}}

  release:
    desc: Check that all that was released still works
    cmd: go run ./cmd/internal/release

  lint:
    desc: Run go vet and golangci-lint
    cmds:
      - go vet ./...
      - go tool -modfile=tools/lint.mod golangci-lint run ./...
      - go vet -C studies ./...
      - cd studies && "$(go tool -C .. -modfile=tools/lint.mod -n golangci-lint)" run ./...

  bench:
    desc: Run the benchmarks, on a machine that is otherwise idle
    cmds:
      - for: [., studies]
        cmd: go test -C {{.ITEM}} -p 1 -run '^$' -bench . -benchmem -timeout 3h ./...

  profile:
    desc: Take the profile that guides the build of the command anew, on Linux
    dir: studies/validate
    cmds:
      - go test -trimpath -run '^$' -bench Typical -benchtime 2x -cpuprofile typical.prof
      - go tool pprof -proto -output ../../{{.GUIDE}} validate.test typical.prof
      - rm validate.test typical.prof

  arm64:
    desc: Check that a guided build for arm64 gives the fingerprints of the table; needs qemu-user-static
    cmd: GOARCH=arm64 go test -pgo={{.GUIDE}} -exec qemu-aarch64-static ./experiment -run TestFingerprints

  generate:
    desc: Generate the protobuf code of the workers' messages
    cmd: go tool -modfile=tools/buf.mod buf generate --template experiment/internal/wire/buf.gen.yaml

  examples:
    desc: Run the examples
    cmds:
      - for: [cluster, partition, battery, library, stale, workers]
        cmd: go run ./examples/{{.ITEM}}
      - go run ./examples/customscheme compare --schemes gossip,appc --seeds 3
      - go test ./examples/...
