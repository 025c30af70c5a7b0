import type { Reporter, TestCase, TestResult } from "@playwright/test/reporter";
import path from "node:path";

/** Prints how long the tests of each file took together, the slowest file first. */
export default class FileTimes implements Reporter {
  readonly #milliseconds = new Map<string, number>();

  onTestEnd({ location }: TestCase, { duration }: TestResult) {
    const file = path.relative(".", location.file);
    this.#milliseconds.set(file, (this.#milliseconds.get(file) ?? 0) + duration);
  }

  onEnd() {
    for (const [file, milliseconds] of [...this.#milliseconds].sort(([, a], [, b]) => b - a)) {
      console.log(`${(milliseconds / 1000).toFixed(1).padStart(8)} s  ${file}`);
    }
  }
}
