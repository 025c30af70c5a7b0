import { readFileSync } from "node:fs";
import { editorProject } from "../../../support/editor-project.js";
import { HAVOK_WASM } from "../../../support/havok.js";
import { expect } from "../../support/fixtures.js";
import { expectNotBlank, expectSamePicture } from "../../support/pictures.js";

/** Opens a page that has the project's scripts and a host with Havok. The project is served under "scene/", and returned. */
export async function openProject({ page, server, open }, gameOptions = {}) {
  server.add({
    "project.js": readFileSync(new URL("project.js", import.meta.url)),
    "havok.wasm": readFileSync(HAVOK_WASM),
  });
  await open("full");
  await page.addScriptTag({ url: "project.js", type: "module" });
  await page.evaluate((options) => startGame(options), gameOptions);
  const files = editorProject(await page.evaluate(() => makeParticleSet()));
  const absent = Object.entries(files).filter(([name]) => !server.files.has(`scene/${name}`));
  server.add(Object.fromEntries(absent.map(([name, body]) => [`scene/${name}`, body])));
  return files;
}

/** Plays a scene through the Editor's `loadScene` and then through us, each in a new page. Gives what we showed. */
export async function expectSameAsLoadScene(
  fixtures,
  name,
  { folder = "scene/", file, options = {}, gameOptions = {}, isPlain = false },
) {
  const played = {};
  for (const way of ["tools", "us"]) {
    await openProject(fixtures, gameOptions);
    const call = { way, folder: fixtures.server.url + folder, file, options };
    played[way] = await fixtures.page.evaluate(
      ({ way, folder, file, options }) => loadThrough[way](folder, file, options).then(playAsync),
      call,
    );
  }
  const { picture, ...ours } = played["us"];
  const { picture: reference, ...theirs } = played["tools"];
  if (!isPlain) expectNotBlank(`editor ${name}`, picture);
  expectSamePicture(`editor ${name}`, picture, reference);
  expect(ours).toEqual(theirs);
  return ours;
}
