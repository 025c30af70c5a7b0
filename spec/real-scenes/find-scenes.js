import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";

/** The scene files under a folder, each with its part of expected.json. If that file exists, it must list all. */
export function findScenes(folder) {
  const expectedFile = path.join(folder, "expected.json");
  const listed = existsSync(expectedFile) ? Object.entries(JSON.parse(readFileSync(expectedFile, "utf8"))) : [];
  const expectations = new Map(listed.map(([name, expected]) => [`${name}/${expected.file}`, expected]));
  const found = globSync("**/*.{babylon,glb,gltf}", { cwd: folder, caseSensitiveMatch: false });
  const files = [...new Set([...expectations.keys(), ...found])].sort();
  if (files.length === 0) throw new Error(`${folder} holds no .babylon, .glb or .gltf file.`);
  const unlisted = files.filter((file) => !expectations.has(file));
  if (listed.length > 0 && unlisted.length > 0) throw new Error(`${expectedFile} leaves out ${unlisted.join(", ")}.`);
  return files.map((file) => ({ file, expected: expectations.get(file) }));
}
