import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { expect } from "@jest/globals";
import fc from "fast-check";

const kind = (name: string, fields = {}) => fc.record({ kind: fc.constant(name), ...fields });
/** Picks among the living nodes or the loaded scenes, newest first. Small, so that calls often repeat. */
const pick = fc.nat(3);

export const nodeCommands = fc.oneof(
  kind("make", { scene: pick, isOwned: fc.boolean() }),
  kind("keep", { node: pick }),
  kind("move", { node: pick, scene: pick }),
  kind("own", { node: pick, scene: pick }),
  kind("parent", { node: pick, parent: pick }),
  kind("parent", { node: pick, parent: pick }),
);

/** What the manual says becomes of each mesh, worked out from the calls alone. */
export class NodeModel {
  /** For each living mesh: the scenes that end it, those of them that were told to `own` it, and its script's state. */
  living = new Map();
  ended = new Map();

  constructor(
    readonly scenes,
    readonly isQuiet,
  ) {
    scenes.onSceneLoadedObservable.add((scene) => {
      for (const mesh of scene.container.meshes) this.add(mesh, [scene]);
      scene.signal.addEventListener("abort", () => this.endWith(scene));
    });
  }

  add(mesh, endsWith) {
    const state = { material: mesh.material, endsWith, ownedBy: [], isKept: false, wasOwned: false, hasStopped: false };
    this.scenes.updater.attach({ rise: () => (state.hasRisen = true), stop: () => (state.hasStopped = true) }, mesh);
    this.living.set(mesh, state);
  }

  endWith(scene) {
    /** `lender` is the scene that the first mesh really belongs to, where that is another. */
    const end = (mesh, endsDescendants, lender) => {
      this.ended.set(mesh, this.living.get(mesh) ?? this.ended.get(mesh));
      this.living.delete(mesh);
      for (const child of endsDescendants ? mesh.getChildren() : []) {
        const state = this.living.get(child);
        if (state && !state.isKept && [undefined, lender].includes(state.endsWith[0])) end(child, true, lender);
      }
    };
    for (const [mesh, { endsWith, ownedBy }] of [...this.living]) {
      if (endsWith.includes(scene)) end(mesh, ownedBy.includes(scene), endsWith[0] === scene ? undefined : endsWith[0]);
    }
  }

  execute({ kind, isOwned, ...picks }) {
    const { scenes } = this;
    const among = (list, at) => list.at(-1 - (at % list.length));
    const [node, parent] = [picks.node, picks.parent].map((at) => among([...this.living.keys()], at));
    const scene = among(scenes.getLoadedScenes(), picks.scene);
    if (scenes.isDisposed) return;
    if (kind === "make" && scene) this.make(scene, isOwned);
    else if (!node) return;
    else if (kind === "keep") this.give(node, undefined, () => scenes.dontDestroyOnLoad(node));
    else if (kind === "move" && scene) this.give(node, scene, () => scenes.moveNodeToScene(node, scene));
    else if (kind === "own" && scene) this.own(node, scene);
    else if (kind === "parent" && node !== parent && !parent.isDescendantOf(node)) node.parent = parent;
  }

  make(scene, isOwned) {
    const mesh = CreateBox("made", {}, this.scenes.host);
    this.add(mesh, []);
    const active = this.scenes.getActiveScene();
    // While setups overlap, the manual does not say which of them gets an object that none of them made.
    if (!isOwned && this.isQuiet()) {
      if (active?.loadSceneInfo.type === "Other")
        Object.assign(this.living.get(mesh), { endsWith: [active], isAutomatic: true });
      return;
    }
    this.own(mesh, scene);
    this.living.get(mesh).material = mesh.material = scene.own(new StandardMaterial("paint", this.scenes.host));
  }

  /** What a setup makes after its scene has ended must go too. The comparison with the host's meshes shows that. */
  makeInSetup(scene) {
    const mesh = CreateBox("of a setup", {}, scene.host);
    mesh.material = new StandardMaterial("of a setup", scene.host);
    if (scene.signal.aborted) return;
    this.add(mesh, [scene]);
    this.living.get(mesh).isAutomatic = true;
  }

  own(mesh, scene) {
    const state = this.living.get(mesh);
    if (state.isAutomatic) Object.assign(state, { endsWith: [], isAutomatic: false });
    if (state.isKept) this.give(mesh, scene, () => {});
    scene.own(mesh);
    state.endsWith.push(scene);
    state.ownedBy.push(scene);
    state.wasOwned = true;
  }

  give(node, scene, call) {
    for (const mesh of [node, ...node.getDescendants()]) {
      const state = this.living.get(mesh);
      const endsWith = scene ? [scene] : [];
      Object.assign(state, {
        endsWith,
        ownedBy: state.wasOwned ? [...endsWith] : [],
        isKept: !scene,
        isAutomatic: false,
      });
    }
    call();
  }

  /** Call it while nothing is loading or unloading. */
  expectConsistent() {
    const { host, isDisposed, updater } = this.scenes;
    updater.update(0);
    const ids = (meshes) => [...meshes].map(({ name, uniqueId }) => `${name} ${uniqueId}`).sort();
    expect(ids(host.meshes)).toEqual(ids(this.living.keys()));
    for (const [mesh, { hasRisen, hasStopped }] of this.ended) {
      expect([mesh.name, mesh.isDisposed(), hasStopped]).toEqual([mesh.name, true, !!hasRisen]);
    }
    for (const [mesh, state] of this.living) {
      const isWhole = mesh.getTotalVertices() > 0 && (!state.material || host.materials.includes(state.material));
      expect([mesh.name, isWhole, mesh.parent?.isDisposed() ?? false]).toEqual([mesh.name, true, false]);
      if (!isDisposed) expect([mesh.name, state.hasRisen, state.hasStopped]).toEqual([mesh.name, true, false]);
    }
  }

  /** Disposes what the application would have to. */
  disposeRest() {
    for (const [mesh, state] of [...this.living].filter(([, { endsWith }]) => !endsWith.length)) {
      mesh.dispose(true);
      this.living.delete(mesh);
      this.ended.set(mesh, state);
    }
  }
}
