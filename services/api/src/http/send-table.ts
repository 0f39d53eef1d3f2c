import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Response } from 'express';
import type { TableFormat } from '../../../../libs/text/table-text.js';

const MEDIA_TYPES: Record<TableFormat, string> = {
  csv: 'text/csv',
  json: 'application/json',
  jsonl: 'application/x-ndjson',
};

export const TABLE_MEDIA_TYPES = Object.values(MEDIA_TYPES);

/** Makes the text no faster than the client reads it. With `name`, a browser saves it as a file. */
export function sendTable(
  response: Response,
  format: TableFormat,
  text: Iterable<string> | AsyncIterable<string>,
  name?: string,
): Promise<void> {
  if (name !== undefined) response.attachment(`${name}.${format}`);
  return pipeline(Readable.from(text, { highWaterMark: 1 }), response.type(MEDIA_TYPES[format]));
}
