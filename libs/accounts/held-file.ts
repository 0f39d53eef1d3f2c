import {
  closeSync,
  constants,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readSync,
  statSync,
  writeSync,
} from 'node:fs';
import { codeOf } from '../runtime/errors.js';

const MAX_BYTES = 4 * 1024 * 1024;

/**
 * A small file that is kept open, so that it stays readable and writable once root is given up.
 * It is written in place, which keeps its owner and mode and works on a file that is mounted into a container.
 */
export class HeldFile {
  private descriptor: number | null = null;
  private writable = false;

  /** Makes the file, for its owner only, if there is none. */
  constructor(readonly path: string) {
    this.open();
  }

  read(): Buffer {
    const descriptor = this.isCurrent() ? (this.descriptor as number) : this.open();
    const { size } = fstatSync(descriptor);
    if (size > MAX_BYTES) throw new Error('it is larger than 4 MiB');
    const bytes = Buffer.alloc(size);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, size, 0));
  }

  /** Throws if the file may not be written. */
  reopenForWriting(): void {
    if (!this.writable) this.replaceDescriptor(openSync(this.path, constants.O_RDWR), true);
  }

  write(text: string): void {
    this.reopenForWriting();
    const descriptor = this.descriptor as number;
    const bytes = Buffer.from(text);
    const { size } = fstatSync(descriptor);
    // Claims the room first, with blank lines, so that a full disk leaves the old content whole.
    const growth = Math.max(0, bytes.length - size);
    if (writeSync(descriptor, Buffer.alloc(growth, '\n'), 0, growth, size) < growth)
      throw new Error('the disk is full');
    writeSync(descriptor, bytes, 0, bytes.length, 0);
    ftruncateSync(descriptor, bytes.length);
    fsyncSync(descriptor);
  }

  close(): void {
    this.replaceDescriptor(null, false);
  }

  /** Many editors save by putting a new file in the old one's place. */
  private isCurrent(): boolean {
    if (this.descriptor === null) return false;
    const held = fstatSync(this.descriptor);
    try {
      const named = statSync(this.path);
      return named.ino === held.ino && named.dev === held.dev;
    } catch (error) {
      return codeOf(error) === 'EACCES' && held.nlink > 0;
    }
  }

  private open(): number {
    try {
      this.replaceDescriptor(openSync(this.path, constants.O_RDWR | constants.O_CREAT, 0o600), true);
    } catch (error) {
      if (!['EACCES', 'EPERM', 'EROFS'].includes(codeOf(error) ?? '')) throw error;
      this.replaceDescriptor(openSync(this.path, constants.O_RDONLY), false);
    }
    return this.descriptor as number;
  }

  private replaceDescriptor(descriptor: number | null, writable: boolean): void {
    if (this.descriptor !== null) closeSync(this.descriptor);
    this.descriptor = descriptor;
    this.writable = writable;
  }
}
