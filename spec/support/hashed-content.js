import { createHash } from "node:crypto";
import path from "node:path";

export const toBytes = (body) =>
  Buffer.from(typeof body === "string" || ArrayBuffer.isView(body) ? body : JSON.stringify(body));

/**
 * Content in the built format, made without the build so that tests of delivery stand alone. Every source gets its path
 * without the extension as its address. Gives the files to serve and `stored`, each source's stored name.
 */
export function hashedContent(sources, { dependencies = {}, labels = {}, catalog = "catalog.json" } = {}) {
  const content = { files: {}, stored: {}, catalog: { version: 1, entries: [], files: {} } };
  for (const [name, body] of Object.entries(sources)) {
    const bytes = toBytes(body);
    const hash = createHash("sha256").update(bytes).digest("hex");
    const url = hash.slice(0, 16) + path.extname(name);
    content.stored[name] = path.posix.join(path.posix.dirname(catalog), url);
    content.files[content.stored[name]] = bytes;
    content.catalog.entries.push({ address: name.replace(/\.\w+$/, ""), path: name, labels: labels[name] });
    content.catalog.files[name] = { url, hash, size: bytes.length, dependencies: dependencies[name] };
  }
  content.files[catalog] = content.catalog;
  return content;
}

/** The same sources with a hand-written catalog. */
export function plainContent(sources, { labels = {} } = {}) {
  const names = Object.keys(sources);
  const entries = names.map((name) => ({ address: name.replace(/\.\w+$/, ""), path: name, labels: labels[name] }));
  const catalog = { version: 1, entries };
  const stored = Object.fromEntries(names.map((name) => [name, name]));
  return { files: { ...sources, "catalog.json": catalog }, stored, catalog };
}
