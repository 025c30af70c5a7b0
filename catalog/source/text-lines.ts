/** Turns offsets in a text into lines and columns, counted from 1. */
export class TextLines {
  private readonly starts = [0];

  constructor(text: string) {
    for (const lineEnd of text.matchAll(/\r\n?|\n/g)) this.starts.push(lineEnd.index + lineEnd[0].length);
  }

  at(offset: number): { line: number; column: number } {
    let line = 0;
    for (let last = this.starts.length - 1; line < last;) {
      const middle = (line + last + 1) >>> 1;
      if (this.starts[middle]! <= offset) line = middle;
      else last = middle - 1;
    }
    return { line: line + 1, column: offset - this.starts[line]! + 1 };
  }
}
