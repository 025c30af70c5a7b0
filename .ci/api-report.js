// Compares the built declarations with the committed reports in docs/api. With --update, rewrites the reports.
import { CompilerState, Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { mkdirSync } from "node:fs";
import path from "node:path";

const ENTRY_POINTS = {
  main: "dist/lib/index.d.ts",
  havok: "dist/lib/extensions/havok/index.d.ts",
  editor: "dist/lib/extensions/editor/index.d.ts",
  build: "dist/catalog/index.d.ts",
  webpack: "dist/catalog/webpack.d.ts",
  vite: "dist/catalog/vite.d.ts",
};
const root = path.resolve(import.meta.dirname, "..");
const reportFolder = path.join(root, "docs/api");
mkdirSync(reportFolder, { recursive: true });

const additionalEntryPoints = Object.values(ENTRY_POINTS).map((declarations) => path.join(root, declarations));
let compilerState;

for (const [name, declarations] of Object.entries(ENTRY_POINTS)) {
  const mainEntryPointFilePath = path.join(root, declarations);
  const compilerOptions = { strict: true, target: "ES2022", module: "NodeNext", skipLibCheck: true, types: ["node"] };
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: path.join(root, "package.json"),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath,
      newlineKind: "lf",
      compiler: { overrideTsconfig: { compilerOptions, files: [mainEntryPointFilePath] } },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder,
        reportTempFolder: path.join(root, ".tmp/api"),
        includeForgottenExports: true,
      },
      messages: { compilerMessageReporting: { default: { logLevel: "error" } } },
    },
  });
  // One program for all, since reading Babylon's declarations takes most of the time.
  compilerState ??= CompilerState.create(config, { additionalEntryPoints });
  if (!Extractor.invoke(config, { compilerState, localBuild: process.argv.includes("--update") }).succeeded) {
    console.error(`The public API differs from docs/api/${name}.api.md. If that is intended, run: npm run api:update`);
    process.exitCode = 1;
  }
}
