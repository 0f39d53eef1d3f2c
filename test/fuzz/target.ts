import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from '../../services/probe/src/decode/decode.js';
import { Layer, Packet } from '../../services/probe/src/decode/packet.js';
import { isCapture, parserFor } from '../../services/probe/src/files/formats.js';
import { CORPUS, scratchDir } from '../support/cli.js';

/** Parts, such as packets, chunks or lines. The fuzzer changes their bytes, and adds, drops and moves whole ones. */
export type Input = Buffer[];

export interface Target {
  /** The source files whose coverage is reported, and whose literals are tried in inputs. */
  covers: RegExp;
  seeds(): Input[];
  /** Made from the public captures, where those are present. */
  publicSeeds?(): Input[];
  /** Throws if the product misbehaves. It must leave `input` as it is. */
  run(input: Input): void | Promise<void>;
}

/** The result, or null if the parser refuses its input with the error that it declares. */
export function unlessRefused<Result>(refusal: new (...args: never[]) => Error, parse: () => Result) {
  try {
    return parse();
  } catch (error) {
    if (error instanceof refusal) return null;
    throw error;
  }
}

export const textParts = (...parts: string[]) => parts.map((part) => Buffer.from(part));

export const joined = (input: Input, separator: string) =>
  Buffer.concat(input.flatMap((part) => [Buffer.from(separator), part]).slice(1));

let scratchFile: string | undefined;

/** The path of a file that has the parts as its lines, until the next call. */
export function fileOfLines(input: Input) {
  writeFileSync((scratchFile ??= join(scratchDir(), 'input.txt')), joined(input, '\n'));
  return scratchFile;
}

export const filesIn = (folder: string) =>
  existsSync(folder) ? readdirSync(folder).map((name) => readFileSync(join(folder, name))) : [];

export const publicFiles = (folder: string) => filesIn(join(CORPUS, folder));

/** The first frames of a capture, decoded. */
export function packetsIn(file: Buffer, limit: number) {
  const packets: Packet[] = [];
  const frame = new Packet();
  const take = () => {
    if (packets.length < limit) packets.push(Object.assign(new Packet(), frame));
  };
  if (isCapture(file))
    unlessRefused(Error, () => parserFor(file, { frame, take, drain() {}, declareLink() {} }).parse(file, 0));
  return packets;
}

/** The packets that carry something over IP, each with its `payload`. */
export const payloadsIn = (file: Buffer, limit: number) =>
  packetsIn(file, limit)
    .filter((packet) => decode(packet, 1) === Layer.COMPLETE && packet.payloadEnd > packet.payloadStart)
    .map((packet) => ({ ...packet, payload: file.subarray(packet.payloadStart, packet.payloadEnd) }));
