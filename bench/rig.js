import { chromium } from "@playwright/test";
import { build } from "esbuild";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { globSync } from "tinyglobby";
import { CHROMIUM_ARGS, findChromium } from "../spec/support/chromium.js";
import { ContentServer } from "../spec/support/content-server.js";

export const LINK = { bytesPerSecond: 20e6 / 8, latencyMs: 50 };
const ALREADY_COMPRESSED = /\.(png|jpe?g|gif|webp|env)$/i;
const fromRoot = (file) => path.resolve(import.meta.dirname, "..", file);

/** The server, the page and the browser that every measure uses. */
export class Rig {
  /** Bytes on the wire, by served name. */
  sizes = new Map();

  static async start() {
    const rig = new Rig();
    const shared = { bundle: true, format: "esm", logLevel: "error" };
    const page = await build({
      ...shared,
      entryPoints: [fromRoot("bench/page.js")],
      write: false,
      minifyWhitespace: true,
    });
    const outfile = fromRoot(".tmp/bench/authoring.js");
    await build({
      ...shared,
      entryPoints: [fromRoot("catalog/index.ts")],
      platform: "node",
      packages: "external",
      outfile,
    });
    rig.authoring = await import(pathToFileURL(outfile));
    rig.executablePath = await findChromium();
    rig.server = await ContentServer.start({
      "index.html": '<!doctype html><link rel="icon" href="data:,"><body><script type="module" src="page.js"></script>',
      "page.js": page.outputFiles[0].contents,
    });
    return rig;
  }

  /** Serves a folder as a CDN would: compressed ahead of time, and cacheable. */
  publish(prefix, folder) {
    for (const file of globSync("**", { cwd: folder, dot: true })) {
      const plain = readFileSync(path.join(folder, file));
      const isGzipped = !ALREADY_COMPRESSED.test(file);
      const body = isGzipped ? gzipSync(plain) : plain;
      const headers = { "cache-control": "max-age=86400", ...(isGzipped && { "content-encoding": "gzip" }) };
      this.server.misbehave(`${prefix}/${file}`, { body, headers });
      this.sizes.set(`${prefix}/${file}`, body.length);
    }
    return `${this.server.url}${prefix}/`;
  }

  /** Serves a scene as it is, with a hand-written catalog, and built. Its folder must be ours to write in. */
  async publishScene(name, folder, file) {
    const catalog = path.join(folder, "catalog.json");
    writeFileSync(catalog, JSON.stringify({ version: 1, entries: [{ address: "scene", path: file }] }));
    const out = `${folder}-built`;
    await this.authoring.buildCatalogAsync(catalog, { out, allowMissing: true });
    const source = this.publish(name, folder);
    return {
      stock: { side: "stock", url: source + encodeURIComponent(file) },
      written: { side: "ours", url: `${source}catalog.json` },
      built: { side: "ours", url: `${this.publish(`${name}-built`, out)}catalog.json` },
    };
  }

  /** Visits the page `visits` times in one new profile, and measures each. The first is cold, the rest are warm. */
  async measure({ side, url }, { visits = 1, throttled = true, profileTo } = {}) {
    const profile = mkdtempSync(path.join(tmpdir(), "bench-profile-"));
    const context = await chromium.launchPersistentContext(profile, {
      executablePath: this.executablePath,
      args: CHROMIUM_ARGS,
    });
    this.browserVersion = context.browser().version();
    try {
      const results = [];
      while (results.length < visits) results.push(await this.#visit(context, side, url, throttled, profileTo));
      return results;
    } finally {
      await context.close();
      rmSync(profile, { recursive: true, force: true });
    }
  }

  async #visit(context, side, url, throttled, profileTo) {
    const page = await context.newPage();
    await page.goto(this.server.url);
    const devTools = await context.newCDPSession(page);
    if (throttled) {
      await devTools.send("Network.enable", { maxTotalBufferSize: 0, maxResourceBufferSize: 0 });
      const rate = LINK.bytesPerSecond;
      await devTools.send("Network.emulateNetworkConditions", {
        offline: false,
        latency: LINK.latencyMs,
        downloadThroughput: rate,
        uploadThroughput: rate,
      });
    }
    const heap = async () => {
      await devTools.send("HeapProfiler.collectGarbage");
      const { usedSize, backingStorageSize } = await devTools.send("Runtime.getHeapUsage");
      return usedSize + backingStorageSize;
    };
    const heapBefore = await heap();
    // Lets the browser finish starting, which takes both cores.
    await page.waitForTimeout(700);
    this.server.requests.length = 0;
    if (profileTo) await devTools.send("Profiler.enable").then(() => devTools.send("Profiler.start"));
    const result = await page.evaluate(([side, url]) => window.bench[side]({ url }), [side, url]);
    if (profileTo) writeFileSync(profileTo, JSON.stringify((await devTools.send("Profiler.stop")).profile));
    const wireBytes = this.server.requests.reduce((sum, { name }) => sum + (this.sizes.get(name) ?? 0), 0);
    // Lets the cache finish writing.
    await page.waitForTimeout(300);
    const heapBytes = (await heap()) - heapBefore;
    await page.close();
    return { ...result, wireBytes, heapBytes };
  }
}
