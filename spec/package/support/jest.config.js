// The Node suite on the Babylon that is installed in the folder APPLICATION. run-versions.js starts it.
import base from "../../../jest.config.js";

export default {
  ...base,
  rootDir: "../../..",
  // The other folders do not depend on Babylon's version.
  testMatch: [
    "**/spec/{addressables,content,defined,extensions,formats,frozen,handlers,packed,scenes,screens}/*.spec.ts",
    "**/spec/authoring/optimize-textures.spec.ts",
  ],
  // No test is timed, and this also runs on machines that are busy with other work.
  testTimeout: 120_000,
  resolver: "<rootDir>/spec/package/support/resolver.cjs",
  // For the optional peers, which the application need not install.
  modulePaths: ["<rootDir>/node_modules"],
};
