import { closeSync, constants, fstatSync, openSync, read } from 'node:fs';
import { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { STANDARD_INPUT } from '../../../../libs/options/sources.js';
import { codeOf, messageOf, UserError } from '../../../../libs/runtime/errors.js';

const CHUNK_BYTES = 1024 * 1024;
const readAt = promisify(read);

/** Each chunk is valid only until the next is asked for. */
export type Chunks = AsyncGenerator<Buffer, void, void>;

/** An open file or pipe. */
export interface ByteSource {
  /** For messages. */
  readonly name: string;
  /** Null for a pipe, which can be read only once and may keep its reader waiting. */
  readonly size: number | null;
  /** How far the latest `chunks` has got. */
  readonly position: number;
  /** A file starts from its beginning each time. */
  chunks(): Chunks;
  /** Makes a pipe's `chunks` end without waiting for more. */
  interrupt(): void;
  /** No `chunks` may be under way. */
  close(): void;
}

class RegularFile implements ByteSource {
  position = 0;

  constructor(
    readonly name: string,
    private readonly descriptor: number,
    readonly size: number,
  ) {}

  /** Two buffers take turns, so that the kernel fills one while the other is parsed. */
  async *chunks(): Chunks {
    const length = Math.min(CHUNK_BYTES, Math.max(this.size, 4096));
    const buffers = [Buffer.allocUnsafeSlow(length), Buffer.allocUnsafeSlow(length)];
    const fill = (turn: number): Promise<Buffer | Error> =>
      readAt(this.descriptor, buffers[turn], 0, length, this.position).then(
        ({ buffer, bytesRead }) => buffer.subarray(0, bytesRead),
        (error: Error) => error,
      );
    this.position = 0;
    let pending = fill(0);
    try {
      for (let turn = 1; ; turn ^= 1) {
        const chunk = await pending;
        if (chunk instanceof Error) throw unreadable(this.name, chunk);
        if (chunk.length === 0) return;
        this.position += chunk.length;
        pending = fill(turn);
        yield chunk;
      }
    } finally {
      await pending;
    }
  }

  interrupt(): void {}

  close(): void {
    closeSync(this.descriptor);
  }
}

class Pipe implements ByteSource {
  readonly size = null;
  position = 0;
  private isInterrupted = false;

  constructor(
    readonly name: string,
    private readonly stream: Readable,
  ) {}

  async *chunks(): Chunks {
    try {
      for await (const chunk of this.stream as AsyncIterable<Buffer>) {
        this.position += chunk.length;
        yield chunk;
      }
    } catch (error) {
      if (!this.isInterrupted) throw unreadable(this.name, error);
    }
  }

  interrupt(): void {
    this.isInterrupted = true;
    this.stream.destroy();
  }

  close(): void {
    this.interrupt();
  }
}

function unreadable(name: string, error: unknown): UserError {
  const code = codeOf(error);
  if (code === 'ENOENT') return new UserError(`the capture file ${name} does not exist. Check the path.`);
  const cause = code === 'EACCES' ? 'permission denied' : messageOf(error);
  return new UserError(`cannot read ${name}: ${cause}. Check the path and its permissions.`, { cause: error });
}

function openStandardInput(): ByteSource {
  if (process.stdin.isTTY) throw new UserError('standard input is a terminal. Pipe a capture in, or name a file.');
  return new Pipe('standard input', process.stdin);
}

export function openByteSource(path: string): ByteSource {
  if (path === STANDARD_INPUT) return openStandardInput();
  let descriptor: number;
  try {
    // A named pipe would otherwise hold up the open until it has a writer.
    descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  } catch (error) {
    throw unreadable(path, error);
  }
  const stats = fstatSync(descriptor);
  if (stats.isFIFO()) return new Pipe(path, new Socket({ fd: descriptor, readable: true, writable: false }));
  if (!stats.isDirectory()) return new RegularFile(path, descriptor, stats.size);
  closeSync(descriptor);
  throw new UserError(`${path} is a directory. Name a capture file, or a file that lists several.`);
}
