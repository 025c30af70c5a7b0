import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { runAsync } from "../../../../catalog/cli/program.js";
import { script, withEffects } from "../../../support/editor-project.js";
import { png } from "../../../support/scene-files.js";
import { expect, test } from "../../support/fixtures.js";
import { expectSamePicture } from "../../support/pictures.js";
import { openProject } from "./support.js";

test.describe.configure({ mode: "parallel", timeout: 240_000 });

async function commandAsync(...args) {
  let printed = "";
  const stream = { write: (text) => void (printed += text) };
  expect(await runAsync(args, { stdout: stream, stderr: stream, env: {} }), printed).toBe(0);
}

test("an export that init and build have seen plays as its sources do, from what a download fetched", async ({
  page,
  server,
  open,
  logs,
}) => {
  // The sources have a smaller copy of only one texture.
  logs.allow(/404.*_2_2\.png/);
  server.add({ "scene/assets/tiles_2_2.png": png([0, 255, 0]) });
  const files = await openProject({ page, server, open });
  const { picture: reference, ...fromSources } = await page.evaluate(() =>
    loadThrough.us(`${origin}/scene/`, "level.babylon", { quality: "low" }).then(playAsync),
  );

  const [folder, out] = ["scene", "built"].map((name) => test.info().outputPath(name));
  for (const [name, body] of Object.entries({ ...files, "assets/tiles_2_2.png": png([0, 255, 0]) })) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(
      path.join(folder, name),
      Buffer.isBuffer(body) || typeof body === "string" ? body : JSON.stringify(body),
    );
  }
  await commandAsync("init", folder);
  await commandAsync("build", folder, "--out", out);

  await openProject({ page, server: server.mount("built/", out), open });
  await page.evaluate(() => {
    window.scenes = new lib.AdvancedSceneManager(host, optionsFor("built/catalog.json", { quality: "low" }));
    return scenes.addressables.downloadDependenciesAsync(["level", "assets/menu"]);
  });
  server.requests.length = 0;
  const { picture, ...built } = await page.evaluate(() => scenes.transitionAsync("level").then(playAsync));
  expectSamePicture("editor built", picture, reference);
  expect([built, server.requests.map(({ name }) => name)]).toEqual([fromSources, []]);
});

test("a parser that the game has registered gets the bytes of its asset, and what it gives ends with the scene", async ({
  page,
  server,
  open,
}) => {
  const values = { paths: ["asset", "assets/town.navmesh"], song: ["asset", "assets/intro.song"] };
  server.add({
    "scene/town.babylon": { ...withEffects({}), metadata: { scripts: [script("walker", values)] } },
    "scene/assets/town.navmesh/config.json": "1",
    "scene/assets/town.navmesh/navmesh.bin": "2",
    "scene/assets/town.navmesh/tilecache.bin": "3",
    "scene/assets/intro.song": "la",
  });
  await openProject({ page, server, open });
  const calls = await page.evaluate(async () => {
    const textAt = async (url) => (await fetch(url)).text();
    // It asks for its files as the package's own parser does, which needs Recast.
    TOOLS.registerScriptAssetParser("navmesh", async ({ rootUrl, key }) => {
      const texts = ["config.json", "navmesh.bin", "tilecache.bin"].map((name) => textAt(`${rootUrl}${key}/${name}`));
      return { text: (await Promise.all(texts)).join(), dispose: () => window.calls.push("disposed") };
    });
    TOOLS.registerScriptAssetParser("song", ({ rootUrl, key }) => textAt(rootUrl + key));
    class Walker {
      onStart = () => window.calls.push(this.paths.text, this.song);
    }
    for (const property of ["paths", "song"]) TOOLS.visibleAsAsset("navmesh")(Walker.prototype, property);
    scriptsMap["scripts/walker.ts"] = { default: Walker };
    await loadThrough.us(`${origin}/scene/`, "town.babylon").then(drawFrame);
    await scenes.unloadAsync("town.babylon");
    return window.calls;
  });
  expect(calls).toEqual(["1,2,3", "la", "disposed"]);
});
