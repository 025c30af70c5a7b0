import { expect, test } from "@jest/globals";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { Workspace, game } from "./workspace.js";

// The library's keys alone, re-exported as its entry does, so that the compiler need not read Babylon.
const KEYS = fileURLToPath(new URL("../../lib/catalog/keys.js", import.meta.url));
const ODD_ADDRESS = `*/ "; \\ \${x}\n\u2028 } declare const injected: 1; //`;

const MAIN = [
  `import type { Address, BuildSceneName, Label } from "babylon-addressables";`,
  `export const good: [Address, Address, Label] = ["data/hard", ${JSON.stringify(ODD_ADDRESS)}, "chapter1"];`,
  `export const scenes: BuildSceneName[] = ["Title", "levels/Title.babylon"];`,
  `export const address: Address = "data/hrad";`,
  `export const label: Label = "chapter2";`,
  `export const scene: BuildSceneName = "title";`,
];

function faultyLines(workspace: Workspace, files: string[]) {
  const program = ts.createProgram(
    files.map((name) => workspace.path(name)),
    {
      strict: true,
      types: [],
      lib: ["lib.es5.d.ts"],
      skipDefaultLibCheck: true,
      module: ts.ModuleKind.ESNext,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      paths: { "babylon-addressables": [workspace.path("entry.ts")] },
    },
  );
  return ts.getPreEmitDiagnostics(program).map(({ file, start }) => file.text.slice(start).split("\n")[0]);
}

test("--types makes a mistyped address, label or name a compile error, and without it any string works", async () => {
  const entries = [
    { address: " data/hard ", path: "hard.json", labels: ["chapter1"] },
    { address: ODD_ADDRESS, path: "hard.json" },
  ];
  const workspace = new Workspace({
    ...game(),
    "content/catalog.json": { version: 1, buildScenes: ["levels\\Title.babylon"], entries },
    "entry.ts": `export * from "./folder.js";`,
    "folder.ts": `export type { Address, BuildSceneName, CatalogKeys, Label } from ${JSON.stringify(KEYS)};`,
    "main.ts": MAIN.join("\n"),
  });
  expect((await workspace.run("build ./content --out ./out --types ./src/keys.d.ts")).code).toBe(0);
  expect(faultyLines(workspace, ["main.ts"])).toEqual([]);
  const mistyped = MAIN.slice(3).map((line) => line.replace("export const ", ""));
  expect(faultyLines(workspace, ["main.ts", "src/keys.d.ts"])).toEqual(mistyped);
});
