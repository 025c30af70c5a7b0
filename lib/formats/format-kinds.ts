const PLAIN_IMAGE_FORMATS = ["png", "jpg", "jpeg", "gif", "bmp", "webp", "avif"];
const OTHER_TEXTURE_FORMATS = ["svg", "tga", "dds", "ktx", "ktx2", "basis", "env", "hdr", "exr"];

/** Whether the browser itself decodes this format to pixels. */
export const isPlainImageFormat = (format: string): boolean => PLAIN_IMAGE_FORMATS.includes(format);

export const isTextureFormat = (format: string): boolean =>
  isPlainImageFormat(format) || OTHER_TEXTURE_FORMATS.includes(format);

/** The extension of a path or URL, in lower case and without its dot. */
export function formatOf(reference: string): string {
  return /^[^?]*\.(\w+)\s*(\?|$)/.exec(reference)?.[1]?.toLowerCase() ?? "";
}
