import { chromium } from "@playwright/test";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CHROMIUM_ARGS, findChromium } from "../spec/support/chromium.js";

export const LINKS = {
  mobile: { title: "5 Mbit/s and 150 ms", bytesPerSecond: 5e6 / 8, latencyMs: 150 },
  fast: { title: "20 Mbit/s and 50 ms", bytesPerSecond: 20e6 / 8, latencyMs: 50 },
};

const IDLE = { periodMs: 150, cpuSeconds: 0.04 };

/** Visits the benchmark's pages, each time as a player who has never been there. */
export class Browser {
  constructor(server) {
    this.server = server;
  }

  /**
   * Opens a side's page `visits` times in one new profile, and measures each. The first is cold, the rest are warm.
   * Without a `link`, the network is instant.
   */
  async measureAsync(side, { visits = 1, ...conditions } = {}) {
    const profile = mkdtempSync(path.join(tmpdir(), "bench-profile-"));
    const context = await chromium.launchPersistentContext(profile, {
      executablePath: await findChromium(),
      args: [...CHROMIUM_ARGS, `--ignore-certificate-errors-spki-list=${this.server.keyHash}`],
    });
    this.version = context.browser().version();
    try {
      const results = [];
      while (results.length < visits) results.push(await this.#visitAsync(context, side, conditions));
      return results;
    } finally {
      await context.close();
      rmSync(profile, { recursive: true, force: true });
    }
  }

  async #visitAsync(context, { app, job }, { link, inRounds, inspects, profileTo }) {
    const page = await context.newPage();
    const devTools = await context.newCDPSession(page);
    if (link) {
      await devTools.send("Network.enable", { maxTotalBufferSize: 0, maxResourceBufferSize: 0 });
      const rates = { downloadThroughput: link.bytesPerSecond, uploadThroughput: link.bytesPerSecond };
      await devTools.send("Network.emulateNetworkConditions", { offline: false, latency: link.latencyMs, ...rates });
    }
    await whenIdleAsync(context.browser());
    this.server.reset({ inRounds });
    if (profileTo) await devTools.send("Profiler.enable").then(() => devTools.send("Profiler.start"));
    const failure = new Promise((_, reject) => page.on("pageerror", reject));
    failure.catch(() => {});
    await page.goto(`${app}index.html#${encodeURIComponent(JSON.stringify({ ...job, takesPicture: inspects }))}`);
    const result = await Promise.race([page.evaluate(() => window.result), failure]);
    if (profileTo) writeFileSync(profileTo, JSON.stringify((await devTools.send("Profiler.stop")).profile));
    const timeline = await page.evaluate(listRequests);
    const inTime = timeline.filter(({ endMs }) => endMs <= (result.firstFrameMs ?? Infinity));
    const isInTime = ({ name }) => inTime.some((each) => each.name === name);
    const requests = this.server.requests.filter(isInTime);
    const wireBytes = requests.reduce((sum, { bytes }) => sum + bytes, 0);
    const roundTrips = Math.max(0, ...requests.map(({ round }) => round));
    const more = inspects && (await inspectAsync(page, devTools));
    await page.close();
    return { ...result, wireBytes, roundTrips, requests, timeline, ...more };
  }
}

/** A browser goes on starting for seconds, on both cores. */
async function whenIdleAsync(browser) {
  const devTools = await browser.newBrowserCDPSession();
  for (let before = -1, now = 0; now - before > IDLE.cpuSeconds; await sleep(IDLE.periodMs)) {
    const { processInfo } = await devTools.send("SystemInfo.getProcessInfo");
    [before, now] = [now || -1, processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0)];
  }
  await devTools.detach();
}

const listRequests = () =>
  performance.getEntriesByType("resource").map(({ name, startTime, responseEnd }) => ({
    name: decodeURIComponent(new URL(name).pathname.slice(1)),
    startMs: startTime,
    endMs: responseEnd,
  }));

async function inspectAsync(page, devTools) {
  const picture = await page.evaluate(() => {
    const { picture } = window;
    delete window.picture;
    return picture;
  });
  // Lets the cache finish writing.
  await page.waitForTimeout(500);
  const heapAsync = async () => {
    await devTools.send("HeapProfiler.collectGarbage");
    const { usedSize, backingStorageSize } = await devTools.send("Runtime.getHeapUsage");
    return usedSize + backingStorageSize;
  };
  const heapBytes = await heapAsync();
  await page.evaluate(() => window.freeAll?.());
  await page.waitForTimeout(200);
  return { picture, heapBytes, sceneBytes: heapBytes - (await heapAsync()) };
}
