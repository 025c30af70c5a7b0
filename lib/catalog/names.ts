/** The form in which addresses, labels and names are compared: no stray spaces, and accents composed. */
export function tidyName(name: string): string {
  return name.trim().normalize();
}

/** The form in which GUIDs are compared. The 32 digits of a UUID may come in any case, with dashes and braces. */
export function tidyGuid(guid: string): string {
  const tidy = tidyName(guid).toLowerCase();
  const digits = tidy.replace(/[-{}]/g, "");
  return /^[\da-f]{32}$/.test(digits) ? digits : tidy;
}

/** A string as it appears in a message: quoted, escaped and not too long to read. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text);
}
