import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";

export const CHROMIUM_ARGS = [
  "--use-angle=swiftshader",
  "--enable-unsafe-swiftshader",
  "--disable-background-networking",
  // Babylon has CDN defaults; no test may reach them.
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
];

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "chrome.exe"];

function searchPath() {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return NAMES.flatMap((name) => folders.map((folder) => path.join(folder, name))).find((file) => existsSync(file));
}

function installWithApt() {
  const asRoot = process.getuid?.() === 0 ? [] : ["sudo"];
  for (const aptArguments of [["update"], ["install", "-y", "chromium"]]) {
    const [command, ...rest] = [...asRoot, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", ...aptArguments];
    execFileSync(command, rest, { stdio: "inherit" });
  }
  return searchPath();
}

/** The browser that CHROMIUM_PATH names, or one on PATH, or one installed now: by apt on Debian, else by Playwright. */
export async function findChromium() {
  const configured = process.env.CHROMIUM_PATH;
  if (configured && !existsSync(configured)) throw new Error(`CHROMIUM_PATH is ${configured}, which does not exist.`);
  const found = configured || searchPath() || (existsSync("/etc/debian_version") && installWithApt());
  if (found) return found;
  const { chromium } = await import("@playwright/test");
  if (!existsSync(chromium.executablePath())) {
    execFileSync("npx", ["playwright", "install", "chromium"], {
      stdio: "inherit",
      shell: process.platform === "win32",
    });
  }
  return chromium.executablePath();
}
