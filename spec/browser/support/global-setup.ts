import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { bundleInChunks, bundleWhole } from "../../support/bundle-page.js";

/** Bundles the two test pages once for the whole run. */
export default async function bundlePages() {
  const outdir = (process.env.TEST_PAGES = await mkdtemp(path.join(tmpdir(), "test-pages-")));
  const [lean, full] = ["page.ts", "full-page.ts"].map((entry) => path.join(import.meta.dirname, entry));
  await Promise.all([bundleInChunks(lean, outdir), bundleWhole(full, outdir)]);
  return () => rm(outdir, { recursive: true });
}
