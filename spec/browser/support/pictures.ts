import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import pixelmatch from "pixelmatch";
import { PNG } from "pngjs";
import { psnr } from "../../support/psnr.js";
import { expect } from "./fixtures.js";

/** At most this share of the pixels may differ, each by pixelmatch's perceptual threshold. */
const TOLERANCE = { share: 0.002, threshold: 0.05 };
/** For scenes that are slow to draw without a GPU. */
export const SMALL_PICTURE = { width: 400, height: 250 };
const PICTURES = ".tmp/pictures";

const decodePicture = (dataUrl) => PNG.sync.read(Buffer.from(dataUrl.split(",")[1], "base64"));

function savePicture(name, picture) {
  mkdirSync(PICTURES, { recursive: true });
  const saved = path.join(PICTURES, `${name.replace(/[^\w.-]+/g, "_")}.png`);
  writeFileSync(saved, PNG.sync.write(picture));
  return saved;
}

/** For a picture with nothing to compare it to: no single colour, such as the background's, may fill it. */
export function expectNotBlank(name, dataUrl) {
  const picture = decodePicture(dataUrl);
  const saved = savePicture(name, picture);
  const pixelsByColour = new Map();
  let mostPixels = 0;
  for (let at = 0; at < picture.data.length; at += 4) {
    const colour = picture.data.readUInt32BE(at);
    const pixels = (pixelsByColour.get(colour) ?? 0) + 1;
    pixelsByColour.set(colour, pixels);
    mostPixels = Math.max(mostPixels, pixels);
  }
  expect(mostPixels / (picture.width * picture.height), `share of the commonest colour in ${saved}`).toBeLessThan(0.99);
  expect(pixelsByColour.size, `colours in ${saved}, which lit surfaces have many of`).toBeGreaterThan(16);
}

function savePair(name, first, second) {
  const pair = new PNG({ width: first.width * 2, height: first.height });
  [first, second].forEach((half, at) => PNG.bitblt(half, pair, 0, 0, half.width, half.height, at * half.width, 0));
  return savePicture(name, pair);
}

/** Saves the pair, and gives its peak signal-to-noise ratio in decibels. */
export function psnrOf(name, ours, reference) {
  const [first, second] = [ours, reference].map(decodePicture);
  savePair(name, first, second);
  return psnr(first, second);
}

export function expectSamePicture(name, ours, reference) {
  const [first, second] = [ours, reference].map(decodePicture);
  const saved = savePair(name, first, second);
  const differing = pixelmatch(first.data, second.data, null, first.width, first.height, TOLERANCE);
  expect(differing / (first.width * first.height), `share of pixels that differ in ${saved}`).toBeLessThanOrEqual(
    TOLERANCE.share,
  );
}
