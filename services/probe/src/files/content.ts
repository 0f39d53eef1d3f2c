import { pipeline, Readable } from 'node:stream';
import { codeOf, messageOf } from '../../../../libs/runtime/errors.js';
import type { ByteSource, Chunks } from './byte-source.js';
import { isGzip, SIGNATURE_BYTES } from './formats.js';
import { DamageError } from './parser.js';

const GUNZIP_CHUNK_BYTES = 256 * 1024;

/** What a source holds, uncompressed. Whoever does not read `rest` to its end must call its `return`. */
export interface Content {
  /** Enough to tell the format, unless there is no more. Valid until `rest` is read. */
  head: Buffer;
  rest: Chunks;
}

async function withHead(chunks: Chunks): Promise<Content> {
  let head: Buffer = Buffer.alloc(0);
  while (head.length < SIGNATURE_BYTES) {
    const before = Buffer.from(head);
    const { done, value } = await chunks.next();
    if (done) return { head: before, rest: chunks };
    head = before.length === 0 ? value : Buffer.concat([before, value]);
  }
  return { head, rest: chunks };
}

async function* copies({ head, rest }: Content): Chunks {
  yield Buffer.from(head);
  for await (const chunk of rest) yield Buffer.from(chunk);
}

async function* gunzip(source: ByteSource, compressed: Content): Chunks {
  const zlib = await import('node:zlib');
  // With this flush mode a file that is cut off gives all that it holds, where the default gives an error.
  const inflater = zlib.createGunzip({ chunkSize: GUNZIP_CHUNK_BYTES, finishFlush: zlib.constants.Z_SYNC_FLUSH });
  // A failure of either stream surfaces in the loop below.
  pipeline(Readable.from(copies(compressed), { highWaterMark: 1 }), inflater, () => {});
  try {
    yield* inflater as AsyncIterable<Buffer>;
  } catch (error) {
    throw codeOf(error)?.startsWith('Z_') ? new DamageError(`gzip reports "${messageOf(error)}"`) : error;
  } finally {
    source.interrupt();
    await compressed.rest.return();
  }
}

export async function openContent(source: ByteSource): Promise<Content> {
  const content = await withHead(source.chunks());
  return isGzip(content.head) ? withHead(gunzip(source, content)) : content;
}
