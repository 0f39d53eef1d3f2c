// nDPI's serialization, as nProbe and ntopng use it for flows: a preamble, then items of a type byte, a key and a value.
import { NtopngFormatError, type FieldReader } from './field-reader.js';
import { textAt } from './text-cache.js';

export const TLV_PREAMBLE = Buffer.from([1, 1]);

/** The high nibble of an item's first byte is its key's type, and the low nibble its value's. */
// prettier-ignore
const Type = {
  NONE: 0, END_OF_RECORD: 1, U8: 2, U16: 3, U32: 4, U64: 5, I8: 6, I16: 7, I32: 8, I64: 9, FLOAT: 10, STRING: 11,
  BLOCK: 12, END_OF_BLOCK: 13, LIST: 14, END_OF_LIST: 15,
} as const;

const FLOAT_DIGITS = 7;
/** The name is repeated in the key of each item. */
const MAX_BLOCK_NAME_LENGTH = 64;

class ItemReader {
  at = TLV_PREAMBLE.length;
  private readonly view: DataView;

  constructor(private readonly body: Buffer) {
    this.view = new DataView(body.buffer, body.byteOffset, body.length);
  }

  /** Throws a RangeError past the end. */
  scalar(type: number): string | number {
    const { view } = this;
    switch (type) {
      case Type.U8:
        return view.getUint8(this.skip(1));
      case Type.U16:
        return view.getUint16(this.skip(2));
      case Type.U32:
        return view.getUint32(this.skip(4));
      case Type.U64:
        return Number(view.getBigUint64(this.skip(8)));
      case Type.I8:
        return view.getInt8(this.skip(1));
      case Type.I16:
        return view.getInt16(this.skip(2));
      case Type.I32:
        return view.getInt32(this.skip(4));
      case Type.I64:
        return Number(view.getBigInt64(this.skip(8)));
      case Type.FLOAT:
        return Number(view.getFloat32(this.skip(4), true).toPrecision(FLOAT_DIGITS));
      case Type.STRING:
        return this.string();
      default:
        throw new NtopngFormatError(`its TLV has a key of type ${type}`);
    }
  }

  string(): string {
    const start = this.skip(this.view.getUint16(this.skip(2)));
    if (this.at > this.body.length) throw new RangeError('past the end');
    return textAt(this.body, start, this.at);
  }

  private skip(length: number): number {
    return (this.at += length) - length;
  }
}

function readItems(body: Buffer, fields: FieldReader, onRecord: () => void): void {
  const input = new ItemReader(body);
  // What stands in a block or a list is kept under the outermost one's name, so that it cannot pass for the flow's own.
  let depth = 0;
  let outermost = '';
  while (input.at < body.length) {
    const keyType = body[input.at] >> 4;
    const type = body[input.at++] & 0xf;
    if (type === Type.NONE) break;
    if (type === Type.END_OF_RECORD) {
      if (!fields.isEmpty) onRecord();
      fields.clear();
      depth = 0;
    } else if (type === Type.BLOCK || type === Type.LIST) {
      const name = input.scalar(keyType || Type.STRING);
      if (depth++ === 0) outermost = String(name).slice(0, MAX_BLOCK_NAME_LENGTH);
    } else if (type === Type.END_OF_BLOCK || type === Type.END_OF_LIST) {
      depth = Math.max(0, depth - 1);
    } else {
      const key = keyType === Type.NONE ? '' : input.scalar(keyType);
      fields.set(depth === 0 ? key : `${outermost}/${key}`, input.scalar(type));
    }
  }
  if (!fields.isEmpty) onRecord();
}

/** Fills `fields` with each record in turn. Throws an NtopngFormatError after the last record that is whole. */
export function readTlv(body: Buffer, fields: FieldReader, onRecord: () => void): void {
  if (body[0] !== TLV_PREAMBLE[0] || body[1] !== TLV_PREAMBLE[1]) throw new NtopngFormatError('its body is not TLV');
  fields.clear();
  try {
    readItems(body, fields, onRecord);
  } catch (error) {
    throw error instanceof RangeError ? new NtopngFormatError('its TLV ends inside an item') : error;
  }
}

/** A string is cut to this many UTF-16 units, which fit its 16-bit length in UTF-8. */
const MAX_STRING_LENGTH = 0xffff / 3;
const ITEM_OVERHEAD_BYTES = 17;

/** Writes records into a body that grows as needed. */
export class TlvWriter {
  length = 0;
  private bytes = Buffer.allocUnsafe(1 << 16);

  /** A number must be whole, and not negative. */
  item(key: number | string, value: number | string): void {
    const text = (typeof key === 'string' ? key.length : 0) + (typeof value === 'string' ? value.length : 0);
    this.reserve(ITEM_OVERHEAD_BYTES + 3 * text);
    const typeAt = this.length++;
    const keyType = this.scalar(key);
    this.bytes[typeAt] = (keyType << 4) | this.scalar(value);
  }

  endRecord(): void {
    this.reserve(1);
    this.bytes[this.length++] = Type.END_OF_RECORD;
  }

  /** A copy of the body. The writer is then empty. */
  take(): Buffer {
    const body = Buffer.concat([TLV_PREAMBLE, this.bytes.subarray(0, this.length)]);
    this.length = 0;
    return body;
  }

  private reserve(more: number): void {
    if (this.length + more > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * (this.length + more));
  }

  /** Gives the type that it chose: for a number, the narrowest. */
  private scalar(value: number | string): number {
    const { bytes, length: at } = this;
    if (typeof value === 'string') {
      const size = bytes.write(value.slice(0, MAX_STRING_LENGTH), at + 2);
      this.length = bytes.writeUInt16BE(size, at) + size;
      return Type.STRING;
    }
    if (value > 0xffffffff) {
      this.length = bytes.writeBigUInt64BE(BigInt(value), at);
      return Type.U64;
    }
    const size = value > 0xffff ? 4 : value > 0xff ? 2 : 1;
    this.length = bytes.writeUIntBE(value, at, size);
    return size === 4 ? Type.U32 : size === 2 ? Type.U16 : Type.U8;
  }
}
