import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { PNG } from "pngjs";

const FOLDER = path.resolve(import.meta.dirname, "../.tmp/pictures");

const decode = (dataUrl) => PNG.sync.read(Buffer.from(dataUrl.split(",")[1], "base64"));

/** The peak signal-to-noise ratio of two pictures' colours, in decibels. It is infinite for equal pictures. */
export function psnrOf(first, second) {
  const [{ data }, other] = [first, second].map(decode);
  const squares = data.reduce((sum, value, at) => (at % 4 === 3 ? sum : sum + (value - other.data[at]) ** 2), 0);
  return 10 * Math.log10((255 ** 2 * data.length * 0.75) / squares);
}

export function saveSideBySide(name, dataUrls) {
  const pictures = dataUrls.map(decode);
  const { width, height } = pictures[0];
  const row = new PNG({ width: width * pictures.length, height });
  pictures.forEach((picture, at) => PNG.bitblt(picture, row, 0, 0, width, height, at * width, 0));
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(path.join(FOLDER, `bench-${name}.png`), PNG.sync.write(row));
}
