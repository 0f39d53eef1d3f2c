// A script for ntopng 1.2 prints its own status line and headers. They are parsed, never passed on as they are.
import type { PageResponse } from '../protocol.js';
import { toLatin1 } from '../vm/bytes.js';

const MAX_HEAD_BYTES = 16 << 10;
const STATUS_LINE = /^HTTP\/1\.[01] +([2-5]\d\d)(?: .*)?$/;
const HEADER_LINE = /^([\w!#$%&'*+.^`|~-]+):[ \t]*([\t\x20-\x7e\x80-\xff]*)$/;

export function checkHeader(name: string, value: string): [string, string] {
  if (name.includes(':') || !HEADER_LINE.test(`${name}: ${value}`)) {
    throw new Error(`the header ${JSON.stringify(name)} has a character that HTTP does not allow`);
  }
  return [name, value];
}

/** Output that does not start with a status line is all body, as HTML. */
export function parseRawResponse(output: Uint8Array): PageResponse {
  const start = toLatin1(output.subarray(0, MAX_HEAD_BYTES));
  if (!start.startsWith('HTTP/')) return { status: 200, headers: [], body: output };
  const blank = /\r?\n\r?\n/.exec(start);
  if (!blank && output.length > MAX_HEAD_BYTES) throw new Error('the script printed no blank line after its headers');
  const [statusLine = '', ...lines] = start.slice(0, blank?.index).trimEnd().split(/\r?\n/);
  const status = STATUS_LINE.exec(statusLine)?.[1];
  if (!status) throw new Error(`the script printed a bad status line: ${JSON.stringify(statusLine.slice(0, 80))}`);
  const headers = lines.map((line): [string, string] => {
    const [, name, value] = HEADER_LINE.exec(line) ?? [];
    if (!name) throw new Error(`the script printed a bad header: ${JSON.stringify(line.slice(0, 80))}`);
    return [name, value!.trim()];
  });
  return { status: Number(status), headers, body: output.slice(blank ? blank.index + blank[0].length : output.length) };
}
