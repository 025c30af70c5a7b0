/** One white pixel, as a .babylon file states a texture. */
export const WHITE_TEXTURE = {
  name: "white",
  base64String:
    "data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGP4DwABAQEAsTj2FAAAAABJRU5ErkJggg==",
};
