import { cpSync, mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { bundleInChunks, bundleWhole } from "../../support/bundle-page.js";
import { catalogOf, contentFiles } from "./content.js";

/** It must run before Babylon's modules do, since they keep the console's functions. */
const RECORD_LOGS = `if (!globalThis.logged) {
  globalThis.logged = [];
  console.error = console.warn = (...values) => logged.push(values.join(" "));
}`;

export const htmlWith = (scripts) =>
  `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><canvas width="240" height="150"></canvas>
  <script>${RECORD_LOGS}</script>${scripts}`;

export function writeFiles(folder, files) {
  mkdirSync(folder, { recursive: true });
  for (const [name, body] of Object.entries(files)) {
    writeFileSync(
      path.join(folder, name),
      typeof body === "string" || Buffer.isBuffer(body) ? body : JSON.stringify(body),
    );
  }
}

/** A temporary folder with the scenes and their catalog in `content`. */
export function createSite(moreContent = {}) {
  const folder = mkdtempSync(path.join(tmpdir(), "site-"));
  const files = { ...contentFiles(), ...moreContent };
  const scenes = Object.keys(files).filter((name) => /\.(babylon|glb)$/.test(name));
  writeFiles(path.join(folder, "content"), { ...files, "catalog.json": catalogOf(scenes) });
  return folder;
}

/**
 * Adds `<name>.html` and its script to a site.
 * @param application A folder whose Babylon and packed library to use, in place of the checkout's.
 */
export async function addPage(site, name, { application = undefined, splitting = name !== "stock" } = {}) {
  let specs = path.resolve(import.meta.dirname, "../..");
  if (application) {
    const copy = mkdtempSync(path.join(application, "spec-"));
    for (const part of ["platforms", "support"])
      cpSync(path.join(specs, part), path.join(copy, part), { recursive: true });
    specs = copy;
  }
  const entry = path.join(specs, `platforms/support/page/${name}.js`);
  // The banner is for a worker, which has no page.
  await (splitting ? bundleInChunks : bundleWhole)(entry, path.join(site, name), { banner: { js: RECORD_LOGS } });
  writeFiles(site, { [`${name}.html`]: htmlWith(`<script type="module" src="${name}/${name}.js"></script>`) });
}
