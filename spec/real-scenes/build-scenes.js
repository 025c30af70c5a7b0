import { cp, readFile } from "node:fs/promises";
import path from "node:path";
import { oldestApplication, project, run, tool } from "../package/support/packed.js";
import { findScenes } from "./find-scenes.js";

/** Takes a copy of a folder through the packed command's init, check and build. Gives the built catalog's path. */
export async function buildScenes(scenes) {
  const app = await oldestApplication();
  const folder = await project(app, "real-scenes", {});
  await cp(scenes, path.join(folder, "content"), { recursive: true });
  for (const commandLine of ["init content", "check content/catalog.json", "build content/catalog.json --out out"]) {
    await run(tool(app, "babylon-addressables"), commandLine.split(" "), folder);
  }

  const catalog = path.join(folder, "out/catalog.json");
  const paths = JSON.parse(await readFile(catalog, "utf8")).entries.map((entry) => entry.path);
  const absent = findScenes(scenes).filter(({ file }) => !paths.includes(file));
  if (absent.length > 0) throw new Error(`The built catalog leaves out ${absent.map(({ file }) => file).join(", ")}.`);
  return catalog;
}
