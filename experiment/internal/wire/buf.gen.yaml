version: v2
inputs:
  - directory: experiment/internal/wire
plugins:
  - local: [go, tool, -modfile=tools/buf.mod, protoc-gen-go]
    out: experiment/internal/wire
    opt: paths=source_relative
