import { printable } from "../diagnostic.js";

/** HTML that this program wrote, as opposed to text from a catalog. */
export class Markup {
  constructor(readonly source: string) {}
}

type Value = string | number | Markup | readonly Markup[];

function toSource(value: Value): string {
  if (value instanceof Markup) return value.source;
  if (typeof value === "object") return value.map(toSource).join("");
  return printable(String(value)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template in which every string is escaped, so that a name can only ever be text. */
export function markup(pieces: TemplateStringsArray, ...values: Value[]): Markup {
  return new Markup(pieces.reduce((source, piece, index) => source + toSource(values[index - 1]!) + piece));
}
