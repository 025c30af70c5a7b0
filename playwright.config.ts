import { defineConfig } from "@playwright/test";
import { findChromium, PLAYWRIGHT_CHROMIUM_ARGS } from "./spec/support/chromium.js";

/** Whole levels and games, which would make `npm test` too slow to run often. */
const GAMES = /spec[\\/]browser[\\/](demo|defined)[\\/].*\.pw\.ts$/;
/** Babylon's features one by one, most of them compared with Babylon's own loader. */
const COMPATIBILITY = /spec[\\/]browser[\\/]compatibility[\\/].*\.pw\.ts$/;

export default defineConfig({
  testMatch: "*.pw.ts",
  outputDir: `.tmp/results-${(process.env.TEST_RUN_ID ??= String(process.pid))}`,
  globalSetup: "./spec/browser/support/global-setup.ts",
  forbidOnly: true,
  reporter: [["list"], ["./spec/browser/support/file-times.ts"]],
  timeout: 90_000,
  workers: 2,
  use: {
    viewport: { width: 640, height: 400 },
    launchOptions: { executablePath: await findChromium(), args: PLAYWRIGHT_CHROMIUM_ARGS },
  },
  projects: [
    { name: "browser", testDir: "spec/browser", testIgnore: [GAMES, COMPATIBILITY] },
    // The longest tests come first, so that a run of several projects does not end on one of them.
    { name: "soak", testDir: "spec/soak", timeout: 600_000 },
    { name: "games", testDir: "spec/browser", testMatch: GAMES },
    { name: "platforms", testDir: "spec/platforms", timeout: 300_000 },
    { name: "package", testDir: "spec/package", timeout: 600_000, teardown: "package-teardown" },
    { name: "package-teardown", testDir: "spec/package/support", testMatch: "*.teardown.ts" },
    { name: "compatibility", testDir: "spec/browser", testMatch: COMPATIBILITY },
    { name: "hosting", testDir: "spec/hosting" },
    { name: "real-scenes", testDir: "spec/real-scenes", timeout: 300_000, fullyParallel: true },
  ],
});
