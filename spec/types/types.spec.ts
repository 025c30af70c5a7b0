import { expect, test } from "@jest/globals";
import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";

const here = (name: string) => fileURLToPath(new URL(name, import.meta.url));

test("wrong args and mistyped addresses are compile errors, and right ones are not", async () => {
  const lines = (await readFile(here("usage.ts"), "utf8")).split("\n");
  const refused = lines.filter((line) => line.endsWith("// refused"));
  // In a process of its own, because the compiler is several times slower in Jest's sandbox.
  const output = await new Promise<string>((resolve) =>
    execFile(process.execPath, [here("compile.js")], (_, stdout, stderr) => resolve(stderr || stdout)),
  );
  expect(refused.length).toBeGreaterThan(0);
  expect(JSON.parse(output).map((line: number) => lines[line])).toEqual(refused);
}, 180_000);
