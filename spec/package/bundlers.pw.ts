import { spawn } from "node:child_process";
import path from "node:path";
import { expect, test } from "../browser/support/fixtures.js";
import { inFolder, LOAD_ALL, mixedContent, outcomes } from "./support/content.js";
import { APPLICATIONS, project, run, tool } from "./support/packed.js";

// It awaits at the top level, as the quick start does. That hangs if a bundler makes a lazy chunk import the entry.
const MAIN = `import { Engine } from "@babylonjs/core/Engines/engine.js";
${LOAD_ALL}
const outcomes = await loadAll(new Engine(document.querySelector("canvas")), "content/catalog.json");
document.querySelector("output").textContent = JSON.stringify(outcomes);`;

const html = (script) => `<!doctype html><link rel="icon" href="data:,"><canvas></canvas><output></output>${script}`;

const viteProject = (app, name) =>
  project(app, name, {
    "package.json": { type: "module" },
    "index.html": html(`<script type="module" src="/main.js"></script>`),
    "main.js": MAIN,
    ...inFolder("public/content", mixedContent()),
  });

async function outcomesAt(page, url) {
  await page.goto(url);
  return JSON.parse(await page.locator("output:not(:empty)").textContent({ timeout: 90_000 }));
}

// None of these applications has a bundler configuration. Webpack's minifier is off because it takes minutes.
for (const { title, install, hasLoaders } of APPLICATIONS) {
  test.describe(`packed, on ${title}`, () => {
    test("it works in a webpack build", async ({ page, server }) => {
      const app = await install();
      const folder = await project(app, "webpack", { "src/index.js": MAIN });
      await run(tool(app, "webpack"), ["--mode", "production", "--no-optimization-minimize"], folder);
      server.mount("", path.join(folder, "dist"));
      server.add({ "index.html": html(`<script src="main.js"></script>`), ...inFolder("content", mixedContent()) });
      expect(await outcomesAt(page, server.url)).toEqual(outcomes(hasLoaders));
    });

    test("it works in a Vite build", async ({ page, server }) => {
      const app = await install();
      const folder = await viteProject(app, "vite-build");
      await run(tool(app, "vite"), ["build", "--logLevel", "warn"], folder);
      expect(await outcomesAt(page, server.mount("", path.join(folder, "dist")).url)).toEqual(outcomes(hasLoaders));
    });

    test("it works in Vite's dev server", async ({ page }) => {
      const app = await install();
      const cwd = await viteProject(app, "vite-dev");
      const env = { ...process.env, FORCE_COLOR: undefined, NO_COLOR: "1" };
      const vite = spawn(tool(app, "vite"), ["--host", "127.0.0.1"], { cwd, env });
      try {
        let log = "";
        for (const stream of [vite.stdout, vite.stderr]) stream.on("data", (text) => (log += text));
        await expect.poll(() => log, { timeout: 120_000 }).toMatch(/http:\S+\s/);
        expect(await outcomesAt(page, /http:\S+/.exec(log)[0])).toEqual(outcomes(hasLoaders));
        expect(log).not.toMatch(/error|reloading/i);
      } finally {
        vite.kill();
      }
    });
  });
}
