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
