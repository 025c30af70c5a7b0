import { expect, test } from "@jest/globals";
import { spawnSync } from "node:child_process";
import { allowLogged, expectLogged } from "../support/logs.js";

test("a test fails if its log is not what it declared", () => {
  const jest = ["--experimental-vm-modules", "node_modules/jest/bin/jest.js"];
  const options = ["--json", "--testMatch", "**/log-guard/cases.ts"];
  const { stdout, status } = spawnSync(process.execPath, [...jest, ...options], { encoding: "utf8" });
  const outcomes = JSON.parse(stdout).testResults[0].assertionResults.map(({ title, status, failureMessages }) => [
    title,
    failureMessages[0]?.split("\n")[0] ?? status,
  ]);
  expect(Object.fromEntries(outcomes)).toEqual({
    "Logger.Error": "Error: Logged, but not expected: error: one",
    "Logger.Warn": "Error: Logged, but not expected: warning: two",
    "console.error": "Error: Logged, but not expected: error: three 3",
    "console.warn": "Error: Logged, but not expected: warning: four",
    "in a clean-up": "Error: Logged, but not expected: error: five",
    "expected and absent": "Error: Expected, but not logged: /six/",
    declared: "passed",
    "declared by the test before": "Error: Logged, but not expected: warning: nine",
    "beside an expected one": "Error: Logged, but not expected: error: eleven",
  });
  expect(status).toBe(1);
}, 120_000);

test.each(["", /.*/])("%p is refused as a pattern", (pattern) => {
  expect(() => allowLogged(pattern)).toThrow("would match every entry");
  expect(() => expectLogged(pattern)).toThrow("would match every entry");
});
