import { describe, expect, test } from "@jest/globals";
import { Workspace, game } from "./workspace.js";

const ESCAPE = "\u001b[";

describe("the command", () => {
  test.each([
    ["--help", 0, "stdout", /init.*\n[^]*list[^]*check[^]*build[^]*analyze[^]*Exit codes/],
    ["build --help", 0, "stdout", /--out <dir>[^]*--watch[^]*--types[^]*--no-pack[^]*--allow-missing[^]*--root/],
    ["--version", 0, "stdout", /^\d+\.\d+\.\d+/],
    ["", 2, "stderr", /^Usage:/],
    ["biuld", 2, "stderr", /Did you mean build/],
    ["build ./content", 2, "stderr", /--out <dir>/],
    ["check ./content --nonsense", 2, "stderr", /unknown option/],
    ["check", 2, "stderr", /missing required argument/],
    ["list ./absent.json --json", 1, "stderr", /does not exist/],
  ])("answers `%s` with %i, on %s alone", async (commandLine, code, stream, expected) => {
    const result = await new Workspace().run(commandLine);
    expect(result).toEqual({ code, stdout: "", stderr: "", [stream]: expect.stringMatching(expected) });
  });

  test.each([
    [true, {}, true],
    [true, { NO_COLOR: "1" }, false],
    [true, { NO_COLOR: "" }, true],
    [true, { TERM: "dumb" }, false],
    [true, { FORCE_COLOR: "0" }, false],
    [false, {}, false],
    [false, { FORCE_COLOR: "1" }, true],
  ])("on a terminal: %s, with %j, has colours: %s", async (isTTY, env, hasColors) => {
    const { stdout } = await new Workspace().run("check ./absent.json", { isTTY, env });
    expect(stdout.includes(ESCAPE)).toBe(hasColors);
  });

  test("shows a build's progress on a terminal only, and a summary everywhere", async () => {
    const summary =
      /^Built out\/catalog.json: 4 source files \(.* kB\) stored as 5 files .*\n {2}2 scenes packed, 5 files/;
    const piped = await new Workspace(game()).run("build ./content --out ./out");
    expect(piped).toEqual({ code: 0, stdout: expect.stringMatching(summary), stderr: "" });
    const shown = await new Workspace(game()).run("build ./content --out ./out", {
      isTTY: true,
      env: { NO_COLOR: "1" },
    });
    expect(shown.stdout).toBe(piped.stdout);
    expect(shown.stderr).toMatch(/reading 1\/3 levels\/Title.babylon[^]*packing 1\/2[^]*writing 1\/5/);
    expect(shown.stderr.endsWith(`\r${ESCAPE}2K`)).toBe(true);
  });
});

describe("list", () => {
  const guid = "3f2a9c0e5b7d4e118a6c2d9f0b1e7a44";
  const entry = { address: "forêt", path: "levels/forêt.glb", guid, labels: ["été"] };
  const clean = JSON.stringify({ version: 1, buildScenes: ["scenes/Café.babylon"], entries: [entry] }, null, 2);
  const list = (saved, flags = "--json") =>
    new Workspace({ "catalog.json": saved }).run(`list ./catalog.json ${flags}`);

  test("prints tables, though none of the files exists", async () => {
    expect((await list(clean, "")).stdout.split("\n")).toEqual([
      "Index  Build scene  Path",
      "    0  Café         scenes/Café.babylon",
      "",
      "Address  Path              GUID                              Labels",
      `forêt    levels/forêt.glb  ${guid}  été`,
      "",
      "1 build scene, 1 entry.",
      "",
    ]);
  });

  test.each([
    ["as it is", clean],
    ["with a byte-order mark", `\ufeff${clean}`],
    ["as UTF-16", Buffer.from(`\ufeff${clean}`, "utf16le")],
    ["as big-endian UTF-16 without a mark", Buffer.from(clean, "utf16le").swap16()],
    ["with CRLF", clean.replaceAll("\n", "\r\n")],
    ["with comments", `// top\n${clean.replace("[", "[ /* first */")}`],
    ["with trailing commas", clean.replace(/\n\s*[\]}]/g, ",$&")],
    ["with backslashes", clean.replaceAll("/", "\\\\")],
    ["with stray spaces", clean.replace(/"(forêt|levels.*glb|été|3f2a\w+)"/g, '" $1\u00a0"')],
    ["with decomposed accents", clean.normalize("NFD")],
  ])("reads a catalog saved %s", async (_, saved) => {
    expect(JSON.parse((await list(saved)).stdout)).toEqual({
      buildScenes: [{ index: 0, name: "Café", path: "scenes/Café.babylon" }],
      entries: [{ ...entry, format: "glb" }],
    });
  });

  test.each([
    ["a legacy code page", Buffer.from(clean, "latin1"), /legacy code page.*Save it as UTF-8/],
    ["a repeated key", clean.replace(`"guid"`, `"path": "b",\n"guid"`), /catalog.json:10:7: .*"path" is repeated/],
    ["a single backslash", clean.replace("/", "\\"), /catalog.json:4:5: .*backslash/],
  ])("names %s as the cause", async (_, saved, expected) => {
    expect(await list(saved)).toEqual({ code: 1, stdout: "", stderr: expect.stringMatching(expected) });
  });
});
