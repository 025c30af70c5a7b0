// An error or a warning that a test did not declare fails that test. This file serves both Jest and Playwright.
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { format } from "node:util";

/** @typedef {RegExp | string} Pattern A string matches an entry that contains it. */

/** Unlike `RegExp.test`, `search` keeps no state in a pattern that has the g flag. */
const matches = (entry, pattern) =>
  typeof pattern === "string" ? entry.includes(pattern) : entry.search(pattern) >= 0;

function checkPatterns(patterns) {
  if (patterns.length === 0) throw new Error("Give at least one pattern.");
  for (const pattern of patterns) {
    if (matches("", pattern)) throw new Error(`The pattern "${pattern}" would match every entry.`);
  }
  return patterns;
}

/** Entries are text, such as "warning: …" or "error: …", so that they keep no object alive in a test for leaks. */
const entries = [];
const expected = [];
const allowed = [];

/**
 * Declares what the current test logs, before or after it does. Each pattern must match at least one entry.
 * @param {...Pattern} patterns
 */
export function expectLogged(...patterns) {
  expected.push(...checkPatterns(patterns));
}

/**
 * Declares what the current test may or may not log.
 * @param {...Pattern} patterns
 */
export function allowLogged(...patterns) {
  allowed.push(...checkPatterns(patterns));
}

/** @param {"error" | "warning"} level */
export function recordLog(level, text) {
  entries.push(`${level}: ${text}`);
}

/** Records the errors and warnings of Babylon's Logger and of the console in this process, and prints none. */
export function captureLogs() {
  // Babylon's plain messages, such as the banner of each new engine, are of no interest.
  Logger.LogLevels = Logger.NoneLogLevel;
  const firstOf = (message) => (Array.isArray(message) ? message[0] : message);
  Logger.Error = (message) => recordLog("error", firstOf(message));
  Logger.Warn = (message) => recordLog("warning", firstOf(message));
  console.error = (...values) => recordLog("error", format(...values));
  console.warn = (...values) => recordLog("warning", format(...values));
}

/** Throws if the log differs from what was declared. Either way, the next test starts with nothing. */
export function verifyLogs() {
  const logged = [...new Set(entries.splice(0))];
  const required = expected.splice(0);
  const declared = [...required, ...allowed.splice(0)];
  const unexpected = logged.filter((entry) => !declared.some((pattern) => matches(entry, pattern)));
  const missing = required.filter((pattern) => !logged.some((entry) => matches(entry, pattern)));
  const problems = [
    ...unexpected.map((entry) => `Logged, but not expected: ${entry}`),
    ...missing.map((pattern) => `Expected, but not logged: ${pattern}`),
  ];
  if (problems.length > 0) throw new Error(problems.join("\n"));
}
