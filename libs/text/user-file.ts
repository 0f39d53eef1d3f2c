import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { codeOf, messageOf, UserError } from '../runtime/errors.js';

export const MAX_USER_FILE_BYTES = 64 * 1024 * 1024;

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
  return Buffer.from(bytes)
    .toString('latin1')
    .replace(/[^\r\n]+/g, (text) => {
      const line = Buffer.from(text, 'latin1');
      return (isUtf8(line) ? utf8 : latin1).decode(line);
    });
}

/** The trimmed lines that are neither blank nor `#` comments. Any line ending is accepted. */
export function contentLines(text: string): Line[] {
  return text
    .split(/\r\n|\r|\n/)
    .map((line, index) => ({ number: index + 1, text: line.replace(/[\u200b\ufeff]/g, '').trim() }))
    .filter((line) => line.text !== '' && line.text !== '\x1a' && !line.text.startsWith('#'));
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

/** Reads a file that a person typed. `what` names it in errors, such as "protocol file". */
export function readUserLines(path: string, what: string): Line[] {
  try {
    if (statSync(path).size > MAX_USER_FILE_BYTES) throw new Error('it is larger than 64 MiB');
    return contentLines(decodeUserText(readFileSync(path)));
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
