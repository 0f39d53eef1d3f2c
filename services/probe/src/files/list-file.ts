import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { UserError } from '../../../../libs/runtime/errors.js';
import { contentLines, decodeUserText, unquote, withoutTrailingComment } from '../../../../libs/text/user-file.js';
import type { Content } from './content.js';
import { notCaptureMessage } from './formats.js';

const MAX_LIST_BYTES = 16 * 1024 * 1024;
const SNIFFED_BYTES = 1024;
const QUOTED_CHARACTERS = 80;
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
  const parts = [Buffer.from(head)];
  let size = head.length;
  for await (const chunk of rest) {
    size += chunk.length;
    if (size > MAX_LIST_BYTES) throw new UserError(refusal);
    parts.push(Buffer.from(chunk));
  }
  const lines = contentLines(decodeUserText(Buffer.concat(parts)));
  if (lines.length === 0) throw new UserError(refusal);
  const entries = lines.map((line) => ({ line: line.number, path: locate(line.text, name) }));
  if (entries.some((entry) => existsSync(entry.path))) return entries;
  const first = lines[0].text.slice(0, QUOTED_CHARACTERS);
  throw new UserError(
    `${name} is not a capture file, nor a list of them: no line names a file (the first is "${first}"). Check the path.`,
  );
}
