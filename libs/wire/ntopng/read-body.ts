import { inflateSync } from 'node:zlib';
import type { FlowRecord } from '../../flow/record.js';
import { codeOf } from '../../runtime/errors.js';
import { MAX_JSON_DEPTH, measureJson } from '../../text/json.js';
import { FieldReader, NtopngFormatError } from './field-reader.js';
import { readFlatJson } from './flat-json.js';
import { recordOfFields } from './from-json.js';
import { readTlv, TLV_PREAMBLE } from './tlv.js';

/** Before and after decompression. ntopng takes 128 KiB. */
export const MAX_BODY_BYTES = 4 * 1024 * 1024;

const COMPRESSED = 0;

/** Hears what a message holds. */
export interface FlowTaker {
  record(record: FlowRecord): void;
  /** One flow cannot be used. The others of its message still can. */
  reject(error: NtopngFormatError): void;
}

function plain(body: Buffer): Buffer {
  if (body.length > MAX_BODY_BYTES) throw new NtopngFormatError('its body is larger than 4 MiB');
  if (body[0] !== COMPRESSED) return body;
  try {
    return inflateSync(body.subarray(1), { maxOutputLength: MAX_BODY_BYTES });
  } catch (error) {
    const isTooLarge = codeOf(error) === 'ERR_BUFFER_TOO_LARGE';
    throw new NtopngFormatError(isTooLarge ? 'its body inflates to more than 4 MiB' : 'its body is not valid zlib');
  }
}

function parseJson(body: Buffer): unknown {
  let end = body.length;
  // Some senders count the C string's terminator.
  while (body[end - 1] === 0) end--;
  if (measureJson(body).depth > MAX_JSON_DEPTH) {
    throw new NtopngFormatError(`its JSON nests deeper than ${MAX_JSON_DEPTH} levels`);
  }
  try {
    return JSON.parse(body.toString('utf8', 0, end));
  } catch {
    throw new NtopngFormatError('its body is not valid JSON');
  }
}

/** The body of an `event`, which is JSON in every version. Throws an NtopngFormatError. */
export function readJsonBody(body: Buffer): unknown {
  return parseJson(plain(body));
}

/** Reads the bodies of `flow` messages. The first byte tells the format, which the header's version only repeats. */
export class FlowBodyReader {
  /** Of the latest body. */
  format: 'json' | 'tlv' = 'json';
  /** Its size, once decompressed. */
  bodyBytes = 0;
  private readonly fields = new FieldReader();

  /** Throws an NtopngFormatError if the message is broken. `now` stands in for missing times. */
  read(frame: Buffer, now: number, taker: FlowTaker): void {
    const body = plain(frame);
    this.bodyBytes = body.length;
    this.format = body[0] === TLV_PREAMBLE[0] ? 'tlv' : 'json';
    const onRecord = (): void => this.take(undefined, now, taker);
    if (this.format === 'tlv') return readTlv(body, this.fields, onRecord);
    const taken = readFlatJson(body, this.fields, onRecord);
    if (taken === null) return;
    const value = parseJson(body);
    if (Array.isArray(value)) for (const flow of value.slice(taken)) this.take(flow, now, taker);
    else this.take(value, now, taker);
  }

  /** Without `flow`, the fields are filled already. */
  private take(flow: unknown, now: number, taker: FlowTaker): void {
    try {
      taker.record(recordOfFields(flow === undefined ? this.fields : this.fields.load(flow), now));
    } catch (error) {
      if (!(error instanceof NtopngFormatError)) throw error;
      taker.reject(error);
    }
  }
}
