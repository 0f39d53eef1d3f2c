// The native batch, version 1. docs/formats.md describes it byte by byte. Numbers are little-endian.

export const BATCH_VERSION = 1;
export const MAX_BATCH_BYTES = 32 * 1024 * 1024;

export const Header = { VERSION: 0, META_LENGTH: 1, SLICES_LENGTH: 5, SIZE: 9 } as const;

/** Says which optional parts follow one side of a record. */
export const SidePart = { MAC: 1, TCP_QUALITY: 2, SIZES: 4 } as const;

/** A reference to an address, a string or details is its position in the section's table plus one; this is none. */
export const NO_REFERENCE = 0;

export class MalformedBatch extends Error {
  override name = 'MalformedBatch';
}

export interface BatchParts {
  meta: Buffer;
  /** The records that have the SLICE bit. */
  slices: Buffer;
  /** The others. They come last, so that history can take a batch without them by cutting it short. */
  updates: Buffer;
}

export function splitBatch(body: Buffer): BatchParts {
  if (body.length < Header.SIZE) throw new MalformedBatch('the batch is shorter than its header');
  if (body[Header.VERSION] !== BATCH_VERSION) {
    throw new MalformedBatch(`the batch has format version ${body[Header.VERSION]}; upgrade this service`);
  }
  const metaEnd = Header.SIZE + body.readUInt32LE(Header.META_LENGTH);
  const slicesEnd = metaEnd + body.readUInt32LE(Header.SLICES_LENGTH);
  if (slicesEnd > body.length) throw new MalformedBatch('the batch is shorter than its header says');
  return {
    meta: body.subarray(Header.SIZE, metaEnd),
    slices: body.subarray(metaEnd, slicesEnd),
    updates: body.subarray(slicesEnd),
  };
}

/** The same batch with only what history needs. Shares `body`'s memory. */
export function withoutUpdates(body: Buffer): Buffer {
  return body.subarray(0, body.length - splitBatch(body).updates.length);
}
