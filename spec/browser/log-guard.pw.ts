import { Logger } from "@babylonjs/core/Misc/logger.js";
import { verifyLogs } from "../support/logs.js";
import { expect, test } from "./support/fixtures.js";

test("the errors and warnings of a page and of the test's process are heard", async ({ page, open, server }) => {
  server.misbehave("asked-for", { status: 503 });
  await open("full");
  await page.evaluate(async () => {
    BABYLON.Logger.Error("one");
    BABYLON.Logger.Warn("two");
    BABYLON.Logger.Log("neither an error nor a warning");
    console.error("three");
    console.warn("four");
    await fetch("asked-for");
  });
  await Promise.all([
    page.waitForEvent("console", (message) => message.location().url.endsWith("missing")),
    page.evaluate(() => void fetch("missing")),
  ]);
  Logger.Warn("five");
  const entries = [
    "error: one",
    "warning: two",
    "error: three",
    "warning: four",
    `error: Failed to load resource: the server responded with a status of 404 (Not Found) ${server.url}missing`,
    "warning: five",
  ];
  expect(verifyLogs).toThrow(new Error(entries.map((entry) => `Logged, but not expected: ${entry}`).join("\n")));
});

test("an entry that was not declared fails a test that does not use the logs fixture", async ({ page }) => {
  await page.evaluate(() => console.warn("unexpected"));
  // Said last, so that only the check after the test can bring the failure.
  test.fail();
});
