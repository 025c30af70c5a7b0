import { expect } from "../support/fixtures.js";

/** Frames are drawn in software, so a few of them can take seconds. */
export const patiently = expect.configure({ timeout: 60_000 });
