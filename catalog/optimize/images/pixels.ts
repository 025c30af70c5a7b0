import { importSharpAsync } from "../optional-packages.js";

/** Red, green, blue and alpha, a byte each and not premultiplied, from the top row down. */
export interface Pixels {
  readonly data: Uint8Array;
  readonly width: number;
  readonly height: number;
}

export async function sharpOfAsync({ data, width, height }: Pixels) {
  return (await importSharpAsync())(data, { raw: { width, height, channels: 4 } });
}

/** Scales to a longest edge. Alpha is scaled apart, as in a mipmap: premultiplying would lose the colour under alpha 0. */
export async function resizeAsync(pixels: Pixels, edge: number): Promise<Pixels> {
  const scale = edge / Math.max(pixels.width, pixels.height);
  if (scale >= 1) return pixels;
  const [width, height] = [pixels.width, pixels.height].map((side) => Math.max(1, Math.round(side * scale))) as [
    number,
    number,
  ];
  const sharp = await importSharpAsync();
  const scaledAsync = async (plane: Promise<Buffer>, channels: 1 | 3) => {
    const image = sharp(await plane, { raw: { width: pixels.width, height: pixels.height, channels } });
    // A sharper filter would ring, and so make values that a data map does not have.
    const scaled = image.resize(width, height, { fit: "fill", kernel: "linear" });
    return scaled
      .toColourspace(channels === 1 ? "b-w" : "srgb")
      .raw()
      .toBuffer();
  };
  const [colour, alpha] = await Promise.all([
    scaledAsync((await sharpOfAsync(pixels)).removeAlpha().raw().toBuffer(), 3),
    scaledAsync((await sharpOfAsync(pixels)).extractChannel("alpha").raw().toBuffer(), 1),
  ]);
  const data = new Uint8Array(width * height * 4).map((_, at) =>
    at % 4 === 3 ? alpha[at >> 2]! : colour[at - (at >> 2)]!,
  );
  return { data, width, height };
}

/** The peak signal-to-noise ratio of two images' colours, in decibels. */
export function psnrOf({ data }: Pixels, other: Pixels): number {
  let squares = 0;
  for (let at = 0; at < data.length; at++) if (at % 4 < 3) squares += (data[at]! - other.data[at]!) ** 2;
  return 10 * Math.log10((255 ** 2 * data.length * 0.75) / squares);
}
