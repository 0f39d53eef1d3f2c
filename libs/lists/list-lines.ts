import { setImmediate as nextTurn } from 'node:timers/promises';
import { excerpt } from '../text/printable.js';
import { unquote, withoutTrailingComment, type Line } from '../text/user-file.js';

/** Intake and queries get a turn after this many lines. */
const LINES_PER_TURN = 4096;
const MAX_LINE_LENGTH = 1024 * 1024;

const COMMENT = /^(?:[;!]|\/\/|\[Adblock)/i;
/** Where a hosts file sends the names that it blocks. */
const SINKS = new Set(['0.0.0.0', '127.0.0.1', '::', '::1']);
/** What every hosts file holds besides. */
const HOSTS_FILE_HEAD = /^\S+\s+(?:local|localhost(?:\.localdomain)?|broadcasthost|ip6-[a-z]+|0\.0\.0\.0)(?:\s|$)/;

export interface ListLine {
  /** Without its comment. */
  text: string;
  /** Without quotes. Blanks, commas and semicolons part them. */
  words: string[];
  /** The line is from a hosts file: its address is left out, and all its words are names. */
  isHostsEntry: boolean;
}

export interface BadLines {
  count: number;
  /** `SOURCE:NUMBER: PROBLEM`. */
  first: string | null;
}

function split(text: string): ListLine {
  const words = (text.match(/"[^"]*"|[^\s,;]+/g) ?? []).map((word) => unquote(word).trim()).filter(Boolean);
  const isHostsEntry = words.length > 1 && SINKS.has(words[0]);
  return { text, words: isHostsEntry ? words.slice(1) : words, isHostsEntry };
}

/** Hands each line to `take`, which says whether it could use it. Lists come from others, so a bad line is skipped. */
export async function readList(
  source: string,
  lines: Iterable<Line>,
  expected: string,
  take: (line: ListLine) => boolean,
): Promise<BadLines> {
  const bad: BadLines = { count: 0, first: null };
  let count = 0;
  for (const { number, text } of lines) {
    if (++count % LINES_PER_TURN === 0) await nextTurn();
    if (COMMENT.test(text) || HOSTS_FILE_HEAD.test(text)) continue;
    if (text.length > MAX_LINE_LENGTH) {
      bad.count++;
      bad.first ??= `${source}:${number}: the line is longer than 1 MiB`;
      continue;
    }
    const line = split(text.includes('#') ? withoutTrailingComment(text) : text);
    if (line.words.length === 0 || take(line)) continue;
    bad.count++;
    bad.first ??= `${source}:${number}: "${excerpt(text)}" is not ${expected}`;
  }
  return bad;
}

export function describeBadLines({ count, first }: BadLines): string | null {
  return first && `${first}; ${count === 1 ? 'the line is' : `it and ${count - 1} more lines are`} skipped`;
}
