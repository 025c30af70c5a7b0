import { expect, test } from "@jest/globals";
import { Linter } from "eslint";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { noImportCircle } from "../.ci/no-import-circle.js";
import { afterTest } from "./support/clean-up.js";

/** What the rule says of a.ts, which imports b.ts. */
function lintBeside(others, countAsOne = []) {
  const cwd = mkdtempSync(path.join(tmpdir(), "circles-"));
  afterTest(() => rmSync(cwd, { recursive: true }));
  const files = { "a.ts": 'import "./b.js";', ...others };
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(cwd, name), text);
  const config = {
    files: ["*.ts"],
    plugins: { local: { rules: { "no-import-circle": noImportCircle } } },
    rules: { "local/no-import-circle": ["error", { countAsOne }] },
  };
  return new Linter({ cwd }).verify(files["a.ts"], config, path.join(cwd, "a.ts")).map(({ message }) => message);
}

test.each([
  'import type { A } from "./a.js";',
  'export type { A } from "./a.js";',
  'type A = import("./a.js").A;',
  'import { a } from "./a.js";',
])("the linter refuses a circle that is closed by %s", (line) => {
  expect(lintBeside({ "b.ts": 'import type { C } from "./c.js";', "c.ts": line })).toEqual([
    "This import leads back here: b.ts > c.ts > a.ts.",
  ]);
});

test("the linter accepts imports that go one way", () => {
  expect(lintBeside({ "b.ts": 'import type { C } from "./c.js";', "c.ts": '// import "./a.js";' })).toEqual([]);
});

test("files that count as one may import each other, but not by way of another", () => {
  expect(lintBeside({ "b.ts": 'import "./a.js";' }, ["a.ts", "b.ts"])).toEqual([]);
  expect(lintBeside({ "b.ts": 'import "./c.js";', "c.ts": "" }, ["a.ts", "c.ts"])).toHaveLength(1);
});
