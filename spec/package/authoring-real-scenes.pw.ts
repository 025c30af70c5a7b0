import { existsSync } from "node:fs";
import { cp, readFile } from "node:fs/promises";
import path from "node:path";
import { expect, test } from "../browser/support/fixtures.js";
import { findScenes } from "../real-scenes/find-scenes.js";
import { startCommand } from "./authoring-support.js";
import { CHECKOUT, oldestApplication, project, run } from "./support/packed.js";

const SCENES = path.resolve(CHECKOUT, process.env.SCENES ?? "../shared/scenes");

test("real scenes, taken through init, check and build, pass the tests that their sources pass", async () => {
  // The scenes are not part of the project, so a clone may lack them. A folder that was asked for must be there.
  if (!process.env.SCENES && !existsSync(SCENES)) {
    const reason = `NOT RUN: there are no real scenes in ${SCENES}. Name a folder of them in SCENES.`;
    console.log(reason);
    test.skip(true, reason);
  }
  test.setTimeout(1_800_000);
  const app = await oldestApplication();
  const folder = await project(app, "authoring-real-scenes", {});
  await cp(SCENES, path.join(folder, "content"), { recursive: true });
  for (const commandLine of ["init content", "check content/catalog.json", "build content/catalog.json --out out"]) {
    const { code, stdout, stderr } = await startCommand(app, folder, commandLine).ended;
    expect(code, stdout + stderr).toBe(0);
  }

  const catalog = path.join(folder, "out/catalog.json");
  const paths = JSON.parse(await readFile(catalog, "utf8")).entries.map((entry) => entry.path);
  expect(paths).toEqual(expect.arrayContaining(findScenes(SCENES).map(({ file }) => file)));
  const { stdout } = await run("npm", ["run", "test:scenes", "--", SCENES, "--catalog", catalog], CHECKOUT);
  console.log(stdout);
});
