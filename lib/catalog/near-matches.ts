import { quote } from "./names.js";

const MAX_COMPARED_LENGTH = 100;

/** Edit distance, with a swap of neighbours as one edit. Gives up with Infinity once it must pass `limit`. */
function distance(first: string, second: string, limit: number): number {
  if (Math.abs(first.length - second.length) > limit) return Infinity;
  // Addresses mostly start with the same folders, which cost no edits.
  let start = 0;
  while (start < first.length && first[start] === second[start]) start++;
  const [a, b] = [first.slice(start), second.slice(start)];
  let older: number[] = [];
  let previous = [0];
  while (previous.length <= b.length) previous.push(previous.length);
  for (let row = 1; row <= a.length; row++) {
    const current = [row];
    for (let column = 1; column <= b.length; column++) {
      const swapped = a[row - 1] === b[column - 2] && a[row - 2] === b[column - 1];
      current[column] = Math.min(
        previous[column]! + 1,
        current[column - 1]! + 1,
        previous[column - 1]! + (a[row - 1] === b[column - 1] ? 0 : 1),
        swapped ? older[column - 2]! + 1 : Infinity,
      );
    }
    if (Math.min(...current) > limit) return Infinity;
    older = previous;
    previous = current;
  }
  return previous[b.length]!;
}

/** Up to three candidates that look like `text`, best first. It takes one pass over the candidates. */
export function nearMatches(text: string, candidates: Iterable<string>): string[] {
  const wanted = text.toLowerCase().slice(-MAX_COMPARED_LENGTH);
  let limit = Math.min(3, Math.ceil(wanted.length / 3));
  const best: { candidate: string; score: number }[] = [];
  for (const candidate of candidates) {
    const other = candidate.toLowerCase().slice(-MAX_COMPARED_LENGTH);
    const lacksFolderOrExtension = other.endsWith(`/${wanted}`) || wanted.startsWith(`${other}.`);
    const score = lacksFolderOrExtension ? 1 : distance(wanted, other, limit);
    if (score > limit || best.some((match) => match.candidate === candidate)) continue;
    best.push({ candidate, score });
    best.sort((a, b) => a.score - b.score).splice(3);
    if (best[2]) limit = best[2].score - 1;
  }
  return best.map((match) => match.candidate);
}

/** A question that offers the near matches, or "" when there are none. */
export function didYouMean(text: string, candidates: Iterable<string>): string {
  const matches = nearMatches(text, candidates);
  return matches.length > 0 ? `Did you mean ${matches.map(quote).join(" or ")}?` : "";
}
