version: v2
clean: true
plugins:
  - local: protoc-gen-ts_proto
    out: packages/contracts/src/generated
    strategy: all
    opt:
      - oneof=unions-value
      - forceLong=number
      - esModuleInterop=true
      - importSuffix=.ts
      - unrecognizedEnum=false
      - enumsAsLiterals=true
      - stringEnums=true
      - removeEnumPrefix=true
      - useExactTypes=false
      - exportCommonSymbols=false
      - outputServices=grpc-js
      - annotateFilesWithVersion=false
  - local: [node, packages/contracts/descriptor-plugin.js]
    out: packages/contracts/src/generated
    strategy: all
inputs:
  - directory: proto
  # The standard services. These packages' own code reads files beside itself, which a bundle does not have.
  - directory: packages/contracts/node_modules/grpc-health-check/proto
  - directory: packages/contracts/node_modules/@grpc/reflection/build/proto
    paths: [packages/contracts/node_modules/@grpc/reflection/build/proto/grpc/reflection/v1]
