import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { PNG } from "pngjs";
import { psnr } from "../spec/support/psnr.js";

const FOLDER = path.resolve(import.meta.dirname, "../.tmp/pictures");

const decode = (dataUrl) => PNG.sync.read(Buffer.from(dataUrl.split(",")[1], "base64"));

export const psnrOf = (first, second) => psnr(decode(first), decode(second));

export function saveSideBySide(name, dataUrls) {
  const pictures = dataUrls.map(decode);
  const { width, height } = pictures[0];
  const row = new PNG({ width: width * pictures.length, height });
  pictures.forEach((picture, at) => PNG.bitblt(picture, row, 0, 0, width, height, at * width, 0));
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(path.join(FOLDER, `bench-${name}.png`), PNG.sync.write(row));
}
