// A buf plugin that writes each file's compiled descriptor as a module, so that reflection reads no file at run time.
import { readFileSync } from "node:fs";
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import {
  CodeGeneratorRequestSchema,
  CodeGeneratorResponse_Feature,
  CodeGeneratorResponseSchema,
  FileDescriptorProtoSchema,
} from "@bufbuild/protobuf/wkt";

const { protoFile, fileToGenerate } = fromBinary(CodeGeneratorRequestSchema, readFileSync(0));

const file = protoFile
  .filter(({ name }) => fileToGenerate.includes(name))
  .map((descriptor) => {
    const bytes = toBinary(FileDescriptorProtoSchema, { ...descriptor, sourceCodeInfo: undefined });
    return {
      name: descriptor.name.replace(/\.proto$/, ".descriptor.ts"),
      content: `// Generated from ${descriptor.name}. Do not edit.\nexport default "${Buffer.from(bytes).toString("base64")}";\n`,
    };
  });

const supportedFeatures = BigInt(CodeGeneratorResponse_Feature.PROTO3_OPTIONAL);
process.stdout.write(
  toBinary(CodeGeneratorResponseSchema, create(CodeGeneratorResponseSchema, { file, supportedFeatures })),
);
