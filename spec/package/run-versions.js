// Runs the Node suite on other versions of Babylon: npm run test:versions -- [--packed] [version] [Jest's arguments]
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { babylonAt, CHECKOUT, installInto, removeWorkOnExit } from "./support/packed.js";
import { applicationOn, VERSIONS } from "./support/versions.js";

const isPacked = process.argv.includes("--packed");
const jestArguments = process.argv.slice(2).filter((argument) => argument !== "--packed");
const versions = /^\d+\.\d+\.\d+/.test(jestArguments[0]) ? [{ version: jestArguments.shift() }] : VERSIONS;

/** Babylon alone, which is kept for the next run. */
async function keptBabylon(version) {
  const folder = path.join(CHECKOUT, ".tmp/babylon", version);
  // npm writes this last, so an install that was interrupted has none.
  if (existsSync(path.join(folder, "package-lock.json"))) return folder;
  mkdirSync(folder, { recursive: true });
  await installInto(folder, babylonAt(version));
  return folder;
}

function passes({ version, only = [], leastTests = 0 }, application) {
  console.log(`== The Node suite on Babylon ${version}, against the ${isPacked ? "packed package" : "sources"}`);
  const isWholeRun = jestArguments.length === 0;
  const report = path.join(application, "jest-report.json");
  const options = ["--config", "spec/package/support/jest.config.js", "--json", "--outputFile", report];
  const { status } = spawnSync("npm", ["run", "test:node", "--", ...options, ...(isWholeRun ? only : jestArguments)], {
    cwd: CHECKOUT,
    stdio: "inherit",
    env: {
      ...process.env,
      APPLICATION: application,
      PACKED_LIBRARY: isPacked ? path.join(application, "node_modules/babylon-addressables") : "",
    },
  });
  if (status !== 0 || !isWholeRun) return status === 0;
  const { numPassedTests, numTotalTests } = JSON.parse(readFileSync(report, "utf8"));
  if (numPassedTests === numTotalTests && numPassedTests > leastTests) return true;
  console.error(`${numPassedTests} of ${numTotalTests} tests ran. All must, and more than ${leastTests}.`);
  return false;
}

removeWorkOnExit();
const install = isPacked ? applicationOn : keptBabylon;
const applications = await Promise.all(versions.map(({ version }) => install(version)));
const failed = versions.filter((each, at) => !passes(each, applications[at]));
for (const { version } of failed) console.error(`== The Node suite FAILED on Babylon ${version}.`);
process.exitCode = failed.length > 0 ? 1 : 0;
