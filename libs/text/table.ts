import { printable } from './printable.js';

export type Rows = (string | number)[][];

/** The first row is the heading. Numbers are set to the right. */
export function alignedText([heading, ...rows]: Rows): string {
  const lines = [
    heading.map((text) => String(text).toUpperCase()),
    ...rows.map((row) => row.map((cell) => printable(String(cell)))),
  ];
  const widths = heading.map((_, column) => lines.reduce((most, line) => Math.max(most, line[column].length), 0));
  const pad = (text: string, column: number): string =>
    typeof rows[0]?.[column] === 'number' ? text.padStart(widths[column]) : text.padEnd(widths[column]);
  return lines.map((line) => `${line.map(pad).join('  ').trimEnd()}\n`).join('');
}
