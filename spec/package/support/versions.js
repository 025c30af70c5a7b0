import { application, babylonAt, NEWEST, newestApplication, tarball } from "./packed.js";

/**
 * The ends of each major version that the package supports. `only` narrows the Node suite to some folders, and fewer
 * tests than `leastTests` mean that a pattern has stopped matching.
 */
export const VERSIONS = [
  { version: "8.56.2", leastTests: 600 },
  // The checkout's own Babylon 9 runs everything, so these run what leans on Babylon's private members.
  ...["9.0.0", NEWEST].map((version) => ({ version, only: ["spec/content/", "spec/defined/"], leastTests: 100 })),
];

/** The packed package beside all of Babylon's packages. */
export async function applicationOn(version) {
  if (version === NEWEST) return newestApplication();
  return application(`babylon-${version}`, [await tarball(), ...babylonAt(version)]);
}
