import { build } from "esbuild";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";

/** Bundles the two test pages once for the whole run. */
export default async function bundlePages() {
  const outdir = (process.env.TEST_PAGES = await mkdtemp(path.join(tmpdir(), "test-pages-")));
  const bundle = (entry: string, splitting: boolean) =>
    build({ entryPoints: [path.join(import.meta.dirname, entry)], outdir, bundle: true, format: "esm", splitting });
  await Promise.all([bundle("page.ts", true), bundle("full-page.ts", false)]);
  return () => rm(outdir, { recursive: true });
}
