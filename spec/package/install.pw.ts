import { existsSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "../browser/support/fixtures.js";
import { LOAD_ALL, mixedContent, outcomes } from "./support/content.js";
import {
  application,
  APPLICATIONS,
  asInCheckout,
  CHECKOUT,
  copyCheckout,
  once,
  project,
  run,
  tarball,
  tool,
} from "./support/packed.js";

async function loadInNode(app, server) {
  const folder = await project(app, "node", {
    "main.js": `import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
      ${LOAD_ALL}
      console.log(JSON.stringify(await loadAll(new NullEngine(), process.argv[2])));`,
  });
  // The process must also end by itself: no timer or worker may keep it alive.
  const { stdout } = await run(process.execPath, ["main.js", `${server.add(mixedContent()).url}catalog.json`], folder);
  return JSON.parse(stdout.trim().split("\n").at(-1));
}

test("the tarball passes publint and are-the-types-wrong", async () => {
  const file = await tarball();
  const publint = await run(tool(CHECKOUT, "publint"), ["run", file, "--strict", "--level", "warning"], CHECKOUT);
  expect(publint.stdout).toContain("All good");
  await run(tool(CHECKOUT, "attw"), [file, "--profile", "esm-only", "--no-definitely-typed"], CHECKOUT);
});

test("installed from a git URL, it loads scenes", async ({ server }) => {
  const repository = await once("repository", async (folder) => {
    await copyCheckout(folder);
    const settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgsign=false"];
    const git = (...args) => run("git", [...settings.flatMap((setting) => ["-c", setting]), ...args], folder);
    await git("init", "--template=");
    await git("add", ".");
    await git("commit", "--message", "Snapshot");
  });
  const app = await application("git", [`git+${pathToFileURL(repository)}`, asInCheckout("@babylonjs/core")]);
  expect(await loadInNode(app, server)).toEqual(outcomes(false));
});

for (const { title, install, hasLoaders } of APPLICATIONS) {
  test.describe(`packed, on ${title}`, () => {
    test("it loads scenes in plain Node", async ({ server }) => {
      const app = await install();
      expect(existsSync(path.join(app, "node_modules/@babylonjs/loaders"))).toBe(hasLoaders);
      expect(await loadInNode(app, server)).toEqual(outcomes(hasLoaders));
    });
  });
}
