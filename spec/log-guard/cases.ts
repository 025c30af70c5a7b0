// Most of these are meant to fail. log-guard.spec.ts runs them in a Jest of their own, and reads the outcomes.
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { test } from "@jest/globals";
import { afterTest } from "../support/clean-up.js";
import { allowLogged, expectLogged } from "../support/logs.js";

test("Logger.Error", () => Logger.Error(["one", new Error("cause")]));
test("Logger.Warn", () => Logger.Warn("two"));
test("console.error", () => console.error("three", 3));
test("console.warn", () => console.warn("four"));
test("in a clean-up", () => afterTest(() => Logger.Error("five")));
test("expected and absent", () => expectLogged(/six/));

test("declared", () => {
  expectLogged("seven", /^warning: eight$/);
  allowLogged("nine", "absent");
  for (const message of ["seven", "eight", "nine"]) Logger.Warn(message);
});

test("declared by the test before", () => Logger.Warn("nine"));

test("beside an expected one", () => {
  expectLogged("ten");
  for (const message of ["ten", "eleven"]) Logger.Error(message);
});
