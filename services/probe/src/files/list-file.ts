import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { UserError } from '../../../../libs/runtime/errors.js';
import { excerpt } from '../../../../libs/text/printable.js';
import {
  contentLines,
  decodeUserText,
  unquote,
  withoutTrailingComment,
  type Line,
} from '../../../../libs/text/user-file.js';
import type { Content } from './content.js';
import { notCaptureMessage } from './formats.js';

const MAX_LIST_BYTES = 16 * 1024 * 1024;
/** Two years of five-minute captures. */
const MAX_LISTED_FILES = 250_000;
const SNIFFED_BYTES = 1024;
// eslint-disable-next-line no-control-regex -- these are what no text file holds
const BINARY = /[\0-\x08\x0e-\x19]/;

export interface ListEntry {
  line: number;
  path: string;
}

/** A path is relative to the working directory or, if nothing is there, to the list. */
function locate(text: string, listPath: string): string {
  const spellings = [text, unquote(withoutTrailingComment(text))];
  const places = [...spellings, ...spellings.map((path) => resolve(dirname(listPath), path))];
  const path = places.find((place) => existsSync(place)) ?? spellings[1];
  // In a list, a dash is no name for standard input.
  return path === '-' ? './-' : path;
}

/** Reads content that is no capture as a list of captures. Throws a UserError if it is not that either. */
export async function readList(name: string, { head, rest }: Content): Promise<ListEntry[]> {
  const refusal = notCaptureMessage(name, head);
  if (head.length === 0 || BINARY.test(decodeUserText(head.subarray(0, SNIFFED_BYTES)))) throw new UserError(refusal);
  const tooLong = (limit: string): UserError =>
    new UserError(
      `${name} is not a capture file, and has more than the ${limit} that a list of them may. Check the path.`,
    );
  const parts = [Buffer.from(head)];
  let size = head.length;
  for await (const chunk of rest) {
    size += chunk.length;
    if (size > MAX_LIST_BYTES) throw tooLong('16 MiB');
    parts.push(Buffer.from(chunk));
  }
  const lines: Line[] = [];
  for (const line of contentLines(decodeUserText(Buffer.concat(parts)))) {
    if (lines.push(line) > MAX_LISTED_FILES) throw tooLong('250,000 lines');
  }
  if (lines.length === 0) throw new UserError(refusal);
  const entries = lines.map((line) => ({ line: line.number, path: locate(line.text, name) }));
  if (entries.some((entry) => existsSync(entry.path))) return entries;
  const first = excerpt(lines[0].text);
  throw new UserError(
    `${name} is not a capture file, nor a list of them: no line names a file (the first is "${first}"). Check the path.`,
  );
}
