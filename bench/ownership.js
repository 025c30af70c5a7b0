// npm run bench:ownership
// What ownership costs. NullEngine draws nothing, so the library's share is larger here than in a game.
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { compareWithOwnAsync } from "./ownership/against-own.js";
import { compareHostSizesAsync } from "./ownership/host-size.js";
import { compareSceneCountsAsync, compareScriptsAsync } from "./ownership/many-scenes.js";

Logger.LogLevels = Logger.WarningLogLevel | Logger.ErrorLogLevel;

const PARTS = {
  hosts: compareHostSizesAsync,
  scripts: compareScriptsAsync,
  unloading: compareSceneCountsAsync,
  own: compareWithOwnAsync,
};

const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !(name in PARTS));
if (unknown)
  throw new Error(`"${unknown}" is no part of this benchmark. The parts are ${Object.keys(PARTS).join(", ")}.`);
for (const [name, measureAsync] of Object.entries(PARTS)) {
  if (wanted.length === 0 || wanted.includes(name)) await measureAsync();
}
