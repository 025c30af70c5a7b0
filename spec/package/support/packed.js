import { execFile } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { cp, mkdir, readFile, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export const CHECKOUT = path.resolve(import.meta.dirname, "../../..");
export const manifest = JSON.parse(await readFile(path.join(CHECKOUT, "package.json"), "utf8"));

/** Outside the checkout, so that nothing resolves to its node_modules. Shared by all that has one TEST_RUN_ID. */
export const WORK = path.join(tmpdir(), `babylon-addressables-package-${process.env.TEST_RUN_ID ?? process.pid}`);

/** For a script. Whoever sets TEST_RUN_ID shares the applications between suites, and removes them. */
export function removeWorkOnExit() {
  if (!process.env.TEST_RUN_ID) process.on("exit", () => rmSync(WORK, { recursive: true, force: true }));
}

/** Gives what a command printed, or fails with all of it. `npm run` exports settings that would mislead a nested npm. */
export function run(command, args, cwd) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_(config_local_prefix|package_)/.test(name));
  const env = { ...Object.fromEntries(inherited), FORCE_COLOR: undefined, NO_COLOR: "1" };
  return new Promise((resolve, reject) =>
    execFile(command, args, { cwd, env, maxBuffer: 1e8 }, (error, stdout, stderr) => {
      if (error) reject(new Error(`${command} ${args.join(" ")} failed in ${cwd}\n${stdout}\n${stderr}`));
      else resolve({ stdout, stderr });
    }),
  );
}

/** Fills the folder `name` once a run. Whoever comes later, in any worker, waits for the same outcome. */
export async function once(name, make) {
  const folder = path.join(WORK, name);
  const [done, failed] = [`${folder}.done`, `${folder}.failed`];
  await mkdir(WORK, { recursive: true });
  const first = await mkdir(folder).then(
    () => true,
    () => false,
  );
  if (first) {
    await make(folder).then(
      () => writeFile(done, ""),
      (error) => writeFile(failed, String(error)),
    );
  }
  while (!existsSync(done) && !existsSync(failed)) await sleep(100);
  if (existsSync(failed)) throw new Error(await readFile(failed, "utf8"));
  return folder;
}

/** Copies what git would commit, so that packing writes nothing into the checkout. */
export async function copyCheckout(folder) {
  const { stdout } = await run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], CHECKOUT);
  for (const file of stdout.split("\0")) {
    if (file && existsSync(path.join(CHECKOUT, file))) await cp(path.join(CHECKOUT, file), path.join(folder, file));
  }
}

/** The path of the tarball that `npm pack` makes. */
export async function tarball() {
  const folder = await once("pack", async (folder) => {
    await copyCheckout(folder);
    await symlink(path.join(CHECKOUT, "node_modules"), path.join(folder, "node_modules"), "junction");
    await run("npm", ["pack"], folder);
  });
  return path.join(folder, `${manifest.name}-${manifest.version}.tgz`);
}

/** Makes a folder an ES-module application with these packages installed. */
export async function installInto(folder, packages) {
  const name = path.basename(folder);
  await writeFile(path.join(folder, "package.json"), JSON.stringify({ name, private: true, type: "module" }));
  await run("npm", ["install", "--no-audit", "--no-fund", ...packages], folder);
}

/** An application with these packages, installed once a run. */
export const application = (name, packages) => once(name, (folder) => installInto(folder, packages));

/** A package at the version that this checkout develops with. */
export const asInCheckout = (name) => `${name}@${manifest.devDependencies[name]}`;

// Vite 7 takes minutes over a build: it compiles Babylon's 660 `sideEffects` globs for each import.
const TOOLS = [...["webpack", "webpack-cli", "ts-loader", "typescript"].map(asInCheckout), "vite@8"];
const OLDEST = /[\d.]+/.exec(manifest.peerDependencies["@babylonjs/core"])[0];
/** Pinned, so that a commit that passes goes on passing. Raise it when Babylon makes a release. */
export const NEWEST = "9.37.1";
/** The registry does not have every package at that version. */
const BEHIND_NEWEST = { gui: "9.35.0", loaders: "9.33.1" };

/** The packages of Babylon that the tests import. */
export const babylonAt = (version) =>
  ["core", "gui", "loaders", "materials"].map(
    (name) => `@babylonjs/${name}@${(version === NEWEST && BEHIND_NEWEST[name]) || version}`,
  );

/** The packed package beside the oldest Babylon that it allows, and bundlers. It has no @babylonjs/loaders. */
export async function oldestApplication() {
  return application("oldest", [await tarball(), `@babylonjs/core@${OLDEST}`, ...TOOLS]);
}

/** The packed package beside the newest Babylon, its other packages and bundlers. */
export async function newestApplication() {
  return application("newest", [await tarball(), ...babylonAt(NEWEST), ...TOOLS]);
}

/** Writes files into a new subfolder of an application, where they resolve its packages. */
export async function project(application, name, files) {
  const folder = path.join(application, name);
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder);
  for (const [file, body] of Object.entries(files)) {
    await mkdir(path.dirname(path.join(folder, file)), { recursive: true });
    const raw = typeof body === "string" || body instanceof Uint8Array;
    await writeFile(path.join(folder, file), raw ? body : JSON.stringify(body));
  }
  return folder;
}

/** The two ends of what the package supports. */
export const APPLICATIONS = [
  { title: "the oldest Babylon, without @babylonjs/loaders", install: oldestApplication, hasLoaders: false },
  { title: "the newest Babylon, with @babylonjs/loaders", install: newestApplication, hasLoaders: true },
];

/** The path of a command that is installed in a folder. */
export const tool = (folder, name) => path.join(folder, "node_modules/.bin", name);
