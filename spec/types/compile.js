// Prints the numbers of the lines of usage.ts that do not compile under the project's options, counted from 0.
import path from "node:path";
import ts from "typescript";

const root = path.join(import.meta.dirname, "../..");
const usage = path.join(import.meta.dirname, "usage.ts");
const { config } = ts.readConfigFile(path.join(root, "tsconfig.json"), ts.sys.readFile);
const program = ts.createProgram([usage], ts.parseJsonConfigFileContent(config, ts.sys, root).options);
const file = program.getSourceFile(usage);
const lines = program.getSemanticDiagnostics(file).map(({ start }) => file.getLineAndCharacterOfPosition(start).line);
console.log(JSON.stringify([...new Set(lines)]));
