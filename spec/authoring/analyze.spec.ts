import { describe, expect, test } from "@jest/globals";
import { level } from "../support/scene-files.js";
import { Workspace, catalogOf, game } from "./workspace.js";

const sized = (scene, bytes: number) => JSON.stringify(scene).padEnd(bytes);
const usingAll = (...names) => ({ materials: names.map((name) => ({ diffuseTexture: { name } })) });

describe("analyze", () => {
  test("prints sizes by scene, and shared, duplicate, unused and remote files", async () => {
    const workspace = new Workspace({
      "content/catalog.json": catalogOf({ a: "a.babylon", far: "/far.glb" }, { buildScenes: ["b.babylon"] }),
      "content/a.babylon": sized(usingAll("both.png", "own.png", "copy.png"), 1000),
      "content/b.babylon": sized(usingAll("both.png"), 2000),
      "content/both.png": Buffer.alloc(30_000, 1),
      "content/own.png": Buffer.alloc(5000, 2),
      "content/copy.png": Buffer.alloc(5000, 2),
      "content/old/draft.png": Buffer.alloc(700),
    });
    await workspace.run("build ./content --out ./content/built");
    const { code, stdout } = await workspace.run("analyze ./content");
    expect(code).toBe(0);
    expect(
      stdout
        .trim()
        .split(/\n+/)
        .map((line) => line.split(/ {2,}/)),
    ).toEqual([
      ["Scene or entry", "Files", "Source", "Built", "Own", "Shared"],
      ["a", "3", "41.0 kB", "36.0 kB", "6.0 kB", "30.0 kB"],
      ["b", "2", "32.0 kB", "32.0 kB", "2.0 kB", "30.0 kB"],
      ["For a player", "Download", "Textures on the GPU"],
      ["a", "36.0 kB", "0 B"],
      ["b", "32.0 kB", "0 B"],
      ["Shared file", "Built", "Used by"],
      ["both.png", "30.0 kB", "a, b"],
      ["Duplicate file", "Each", "Same as"],
      ["copy.png", "5.0 kB", "own.png"],
      ["Unused file", "Size"],
      ["old/draft.png", "700 B"],
      ["Remote, not measured"],
      ["/far.glb"],
      ["43.0 kB of sources, 38.0 kB built. 1 shared file, 1 set of duplicates, 1 unused file (700 B)."],
    ]);
  });

  test("writes a page that needs nothing else, and in which names stay text", async () => {
    const hostile = `"><img src=x onerror=alert(1)>&amp;`;
    const workspace = new Workspace({
      "content/catalog.json": catalogOf({ [`</style><script>${hostile}`]: "a.babylon" }),
      "content/a.babylon": level("a", { texture: `${hostile}.png` }),
      [`content/${hostile}.png`]: "used",
      [`content/unused${hostile}`]: "unused",
    });
    expect((await workspace.run("analyze ./content --html ./report/sizes.html")).code).toBe(0);
    const page = workspace.text("report/sizes.html");
    expect(page.match(/&#34;&#62;&#60;img src=x onerror=alert\(1\)&#62;&#38;amp;/g)).toHaveLength(5);
    expect(page).not.toMatch(/<(script|img|link)|url\(|https?:/);
    expect(page).toMatch(/<i class="unused" style="width:100.00%">/);
    expect((await workspace.run("analyze ./content --html ./report/sizes.html")).code).toBe(0);
  });

  test("does not write its page over a source", async () => {
    const workspace = new Workspace(game());
    expect((await workspace.run("analyze ./content --html ./content/hard.json")).code).toBe(2);
    expect(workspace.json("content/hard.json")).toEqual({ speed: 3 });
  });
});
