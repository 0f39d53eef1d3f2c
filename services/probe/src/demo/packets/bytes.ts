/** Bytes as they are, or Latin-1 text. */
export type Part = Uint8Array | readonly number[] | string;

export function join(...parts: Part[]): Buffer {
  return Buffer.concat(
    parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : Buffer.from(part as Uint8Array))),
  );
}

/** Blanks are ignored. */
export function hex(text: string): Buffer {
  return Buffer.from(text.replaceAll(' ', ''), 'hex');
}

export function u16(value: number): number[] {
  return [(value >>> 8) & 0xff, value & 0xff];
}

export function u32(value: number): number[] {
  return [...u16(value >>> 16), ...u16(value)];
}

export function zeros(count: number): Buffer {
  return Buffer.alloc(count);
}

/** The parts, after their total length as a big-endian number of `width` bytes. */
export function sized(width: 1 | 2 | 3 | 4, ...parts: Part[]): Buffer {
  const body = join(...parts);
  return join(u32(body.length).slice(4 - width), body);
}

/** Lines as HTTP, SIP and SSDP write a header block. */
export function headerBlock(...lines: string[]): Buffer {
  return join(`${lines.join('\r\n')}\r\n\r\n`);
}
