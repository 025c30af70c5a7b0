import { afterAll, afterEach } from "@jest/globals";
import { captureLogs, verifyLogs } from "./logs.js";

const cleanUps: (() => unknown)[] = [];

/** Runs after the current test, last registered first. */
export function afterTest(cleanUp: () => unknown) {
  cleanUps.push(cleanUp);
}

captureLogs();

afterEach(async () => {
  try {
    for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
  } finally {
    // Last, because disposing can log too.
    verifyLogs();
  }
});

// For what a file's own afterAll hooks log.
afterAll(verifyLogs);
