import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { codeOf, messageOf, UserError } from '../runtime/errors.js';

export const MAX_USER_FILE_BYTES = 64 * 1024 * 1024;

const TOO_LARGE = 'it is larger than 64 MiB';
const [CR, LF] = Buffer.from('\r\n');
const INVISIBLE = /[\u200b\ufeff]/g;

export interface Line {
  /** From 1, as an editor counts. */
  number: number;
  text: string;
}

function sniffUtf16(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | null {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark: these files start with an ASCII character, whose other half is zero.
  if (bytes.length < 2 || (bytes[0] === 0) === (bytes[1] === 0)) return null;
  return bytes[1] === 0 ? 'utf-16le' : 'utf-16be';
}

/** Decodes text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, else Latin-1. */
export function decodeUserText(bytes: Uint8Array): string {
  const utf16 = sniffUtf16(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  if (isUtf8(bytes)) return new TextDecoder().decode(bytes);
  // Line by line: a file that two editors have saved can hold both.
  const [utf8, latin1] = [new TextDecoder(), new TextDecoder('windows-1252')];
  const decodeLine = (text: string): string => {
    const line = Buffer.from(text, 'latin1');
    return (isUtf8(line) ? utf8 : latin1).decode(line);
  };
  // In pieces, since `replace` gathers all its matches first.
  return Buffer.from(bytes)
    .toString('latin1')
    .replace(/.{1,65536}[^\r\n]*/gs, (piece) => piece.replace(/[^\r\n]+/g, decodeLine));
}

/**
 * The trimmed lines that are neither blank nor `#` comments. Any line ending is accepted. They come one at a time,
 * because a list of them takes up to 50 times the memory of the text.
 */
export function* contentLines(text: string): Generator<Line, void, void> {
  for (let start = 0, number = 1; start < text.length; number++) {
    let end = start;
    while (end < text.length && text.charCodeAt(end) !== LF && text.charCodeAt(end) !== CR) end++;
    if (end > start && text[start] !== '#') {
      const line = text.slice(start, end).replace(INVISIBLE, '').trim();
      if (line !== '' && line !== '\x1a' && !line.startsWith('#')) yield { number, text: line };
    }
    start = end + (text.charCodeAt(end) === CR && text.charCodeAt(end + 1) === LF ? 2 : 1);
  }
}

/** Removes a `# comment` that follows a blank and stands outside quotes. */
export function withoutTrailingComment(text: string): string {
  let quote = '';
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === quote) quote = '';
    else if (!quote && (char === '"' || char === "'") && text.includes(char, at + 1)) quote = char;
    else if (!quote && char === '#' && /\s/.test(text[at - 1] ?? ' ')) return text.slice(0, at).trimEnd();
  }
  return text;
}

/** Removes one pair of enclosing quotes, straight or as a word processor curls them. */
export function unquote(text: string): string {
  const match = /^(?:"(.*)"|'(.*)'|“(.*)”|‘(.*)’)$/s.exec(text);
  return match ? (match[1] ?? match[2] ?? match[3] ?? match[4]) : text;
}

/** A pipe or a device does not tell its size. The part of the buffer that stays empty takes no memory. */
function readWithinLimit(path: string): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    const stated = fstatSync(descriptor).size;
    if (stated > MAX_USER_FILE_BYTES) throw new Error(TOO_LARGE);
    const buffer = Buffer.allocUnsafe(stated || MAX_USER_FILE_BYTES + 1);
    let size = 0;
    for (let read = -1; read !== 0; size += read) read = readSync(descriptor, buffer, size, buffer.length - size, null);
    if (size > MAX_USER_FILE_BYTES) throw new Error(TOO_LARGE);
    return buffer.subarray(0, size);
  } finally {
    closeSync(descriptor);
  }
}

/** Reads a file that a person typed. `what` names it in errors, such as "protocol file". */
export function readUserLines(path: string, what: string): Iterable<Line> {
  try {
    return contentLines(decodeUserText(readWithinLimit(path)));
  } catch (error) {
    const cause = codeOf(error) === 'ENOENT' ? 'it does not exist' : messageOf(error);
    throw new UserError(`cannot read the ${what} ${path}: ${cause}. Check the path and its permissions.`, {
      cause: error,
    });
  }
}

export function badLine(path: string, line: Line, problem: string): UserError {
  return new UserError(`${path}:${line.number}: ${problem}`);
}
