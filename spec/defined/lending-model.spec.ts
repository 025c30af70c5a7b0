// Scenes and the application lend each other textures and materials, and come and go in any order. The model says what
// must be whole, and what must be gone.
import { Effect } from "@babylonjs/core/Materials/effect.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Scene } from "@babylonjs/core/scene.js";
import { expect, test } from "@jest/globals";
import { AdvancedSceneManager } from "babylon-addressables";
import fc from "fast-check";
import { createHost, serve } from "../support/node-host.js";
import { pathsToDisposed } from "../support/second-opinion.js";
import { isWhole, OTHER_LOANS, texture, TEXTURE_BORROWERS } from "./borrowers.js";
import { ASSET_FILES } from "./support.js";

const numRuns = Number(process.env.MODEL_SEQUENCES ?? 150);
const seed = Number(process.env.MODEL_SEED ?? 1);

Effect.PersistentMode = true;

const MATERIAL_BORROWERS = ["a material, to a mesh", "a material, to a multi-material"].map(
  (name) => OTHER_LOANS[name][1],
);
const APPLICATION = "the application";

const kind = (name, fields = {}) => fc.record({ kind: fc.constant(name), ...fields });
/** Picks among what there is, newest first. Small, so that commands often meet. */
const pick = fc.nat(3);
const command = fc.oneof(
  { weight: 3, arbitrary: kind("load", { name: fc.constantFrom("room", "room", "mine", "levels/cave") }) },
  { weight: 4, arbitrary: kind("make", { maker: pick, isMaterial: fc.boolean() }) },
  { weight: 8, arbitrary: kind("borrow", { maker: pick, resource: pick, type: fc.nat(99) }) },
  { weight: 2, arbitrary: kind("borrowListed", { maker: pick, type: fc.nat(99) }) },
  { weight: 3, arbitrary: kind("dispose", { borrower: pick }) },
  { weight: 2, arbitrary: kind("keep", { borrower: pick }) },
  { weight: 1, arbitrary: kind("move", { borrower: pick, scene: pick }) },
  { weight: 4, arbitrary: kind("unload", { scene: pick }) },
  { weight: 1, arbitrary: kind("transition") },
);

const among = (list, at) => list.at(-1 - (at % list.length));
const isThere = (owner) => owner === APPLICATION || owner.isLoaded;
const isMesh = ({ thing }) => !!thing.getTotalVertices;

class Run {
  /** Each with its owner, which is the application or a scene. */
  resources = [];
  /** The same, each with the resource that it uses. */
  borrowers = [];

  constructor(engine, server) {
    this.host = new Scene(engine);
    void this.host.defaultMaterial;
    this.scenes = new AdvancedSceneManager(this.host, { catalog: `${server.url}catalog.json` });
    this.scenes.define("room", () => {}, { assets: ["bark"] });
    this.scenes.define("mine", () => {}, { file: "hud" });
  }

  /** Runs work for a scene, or with no active scene for the application. */
  makeFor(at, work) {
    const { scenes } = this;
    const owner = among([APPLICATION, ...scenes.getLoadedScenes()], at);
    if (owner !== APPLICATION) return { owner, thing: owner.run(work) };
    const active = scenes.getActiveScene();
    scenes.setActiveScene(null);
    const thing = work();
    scenes.setActiveScene(active);
    return { owner, thing };
  }

  make({ maker, isMaterial }) {
    const { host } = this;
    this.resources.push(
      this.makeFor(maker, () => (isMaterial ? new StandardMaterial("lent", host) : texture("lent", host))),
    );
  }

  borrow(
    { maker, resource: at, type },
    resource = among(
      this.resources.filter(({ owner, isListed }) => isThere(owner) && !isListed),
      at,
    ),
  ) {
    if (!resource) return;
    const borrow = among(
      resource.thing.getInternalTexture ? Object.values(TEXTURE_BORROWERS) : MATERIAL_BORROWERS,
      type,
    );
    this.borrowers.push({ ...this.makeFor(maker, () => borrow(resource.thing, this.host)), resource });
  }

  borrowListed({ maker, type }) {
    const owner = among([APPLICATION, ...this.scenes.getLoadedScenes()], maker);
    if (owner.name !== "room") return;
    this.resources.push({ owner, thing: owner.assets.get("bark"), isListed: true });
    this.borrow({ maker, type }, this.resources.at(-1));
  }

  /** What belongs to the borrower's own owner, or to nobody any more, is Babylon's to take along. */
  dispose({ borrower: at }) {
    const isBorrowed = ({ owner, maker = owner, isMoved, resource }) => {
      if (resource.isListed) return true;
      // A file's scene cannot tell the application's newer material from one that was made for its mesh.
      if (resource.owner === APPLICATION) return owner !== APPLICATION && !(isMoved && owner.name === "cave");
      return isThere(resource.owner) && ![owner, maker].includes(resource.owner);
    };
    const borrower = among(this.living.filter(isBorrowed), at);
    if (!borrower) return;
    borrower.thing.dispose(false, true);
    borrower.isDisposed = true;
  }

  keep({ borrower: at }) {
    this.give(at, APPLICATION, (mesh) => this.scenes.dontDestroyOnLoad(mesh));
  }

  move({ borrower: at, scene: sceneAt }) {
    const scene = among(this.scenes.getLoadedScenes(), sceneAt);
    if (scene) this.give(at, scene, (mesh) => this.scenes.moveNodeToScene(mesh, scene));
  }

  give(at, owner, call) {
    const borrower = among(
      this.living.filter((each) => isMesh(each) && each.owner !== APPLICATION),
      at,
    );
    if (!borrower) return;
    call(borrower.thing);
    Object.assign(borrower, { maker: borrower.maker ?? borrower.owner, owner, isMoved: true });
  }

  load({ name }) {
    return this.scenes.loadAsync(name);
  }

  async unload({ scene: at }) {
    const scene = among(this.scenes.getLoadedScenes(), at);
    if (!scene) return;
    await this.scenes.unloadAsync(scene);
    this.expectNothingUnused();
  }

  transition() {
    return this.scenes.transitionAsync("room");
  }

  get living() {
    return this.borrowers.filter(({ owner, isDisposed }) => isThere(owner) && !isDisposed);
  }

  isNeeded({ thing }) {
    const isOwned = this.resources.some((each) => each.thing === thing && isThere(each.owner));
    return isOwned || this.living.some(({ resource }) => resource.thing === thing);
  }

  expectNeededWhole() {
    const lost = this.resources.filter((resource) => this.isNeeded(resource) && !isWhole(resource.thing, this.host));
    const lostMeshes = this.living.filter((borrower) => isMesh(borrower) && borrower.thing.isDisposed());
    expect([lost.length, lostMeshes.length, pathsToDisposed(this.host)]).toEqual([0, 0, []]);
  }

  expectNothingUnused() {
    const isListedElsewhere = ({ isListed }) =>
      isListed && this.scenes.getLoadedScenes().some(({ name }) => name === "room");
    // The material of a mesh that has moved also lasts as long as the scene that made it.
    const mayBeUsedByMaker = ({ thing }) =>
      this.borrowers.some(
        ({ resource, maker, isDisposed }) => resource.thing === thing && !isDisposed && maker && isThere(maker),
      );
    const left = this.resources.filter(
      (each) =>
        !this.isNeeded(each) && !isListedElsewhere(each) && !mayBeUsedByMaker(each) && isWhole(each.thing, this.host),
    );
    expect(left.length).toBe(0);
  }

  async finish() {
    await this.scenes.unloadAllAsync();
    this.expectNeededWhole();
    for (const borrower of this.living) {
      borrower.thing.dispose(false, true);
      borrower.isDisposed = true;
    }
    await this.scenes.unloadAsync(this.scenes.createScene("last"));
    this.expectNothingUnused();
    expect([this.host.meshes, this.scenes.addressables.inspect().assets]).toEqual([[], []]);
  }
}

test(
  `${numRuns} random sequences of lending free nothing that is used, and leave nothing that is not`,
  async () => {
    const engine = createHost().getEngine();
    const server = await serve(ASSET_FILES);
    const holdsFor = async (sequence) => {
      const run = new Run(engine, server);
      try {
        for (const each of [{ kind: "load", name: "room" }, ...sequence]) {
          await run[each.kind](each);
          run.expectNeededWhole();
        }
        await run.finish();
      } finally {
        run.host.dispose();
        engine.endFrame();
      }
    };
    const sequences = fc.array(command, { minLength: 4, maxLength: 25, size: "max" });
    await fc.assert(fc.asyncProperty(sequences, holdsFor), {
      numRuns,
      seed,
      path: process.env.MODEL_PATH,
      includeErrorInReport: true,
    });
  },
  60_000 + numRuns * 1000,
);
