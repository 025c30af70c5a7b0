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

/** Chromium heeds only its last list, so this one repeats the part of Playwright's that bears on these tests. */
const DISABLED_FEATURES = [
  ...["AvoidUnnecessaryBeforeUnloadCheckSync", "AvoidCorsURLLoaderRestartOnRedirect", "DestroyProfileOnBrowserClose"],
  ...["HttpsUpgrades", "HttpsFirstBalancedModeAutoEnable", "PaintHolding", "ThirdPartyStoragePartitioning"],
  ...[
    "AimEnabled",
    "LensOverlay",
    "MediaRouter",
    "NetworkTimeServiceQuerying",
    "OptimizationHints",
    "PreconnectToSearch",
  ],
  // Each test has a new window, for which these load two pages of the address bar and start a process that is never used.
  ...["WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "SpareRendererForSitePerProcess"],
];

/** For a browser that Playwright drives. Without the last two, a short test costs about twice the processor time. */
export const PLAYWRIGHT_CHROMIUM_ARGS = [
  ...CHROMIUM_ARGS,
  `--disable-features=${DISABLED_FEATURES.join(",")}`,
  // WebGL still runs on SwiftShader. Putting the page together there too is slower than doing so in plain software.
  "--disable-gpu-compositing",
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
