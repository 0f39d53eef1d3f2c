// The framing of NetFlow v9 (RFC 3954) and IPFIX (RFC 7011): a header, then sets of templates or of data.
import { uint16, uint32 } from '../net/integers.js';
import { MalformedExport } from './bytes.js';
import { ELEMENT_OF_V9_SCOPE } from './elements.js';
import type { ExportHeader } from './header.js';
import { checkDefinition, FIRST_TEMPLATE_ID, type FieldSpec, type TemplateDefinition } from './template.js';

const V9 = { UPTIME: 4, SECONDS: 8, SEQUENCE: 12, DOMAIN: 16, SIZE: 20, TEMPLATE_SET: 0 } as const;
const IPFIX = { LENGTH: 2, SECONDS: 4, SEQUENCE: 8, DOMAIN: 12, SIZE: 16, TEMPLATE_SET: 2 } as const;
const SET_HEADER = 4;
const TEMPLATE_HEADER = 4;
const FIELD_SPEC = 4;
const ENTERPRISE_BIT = 0x8000;

export interface DataSet {
  templateId: number;
  data: Buffer;
  start: number;
  end: number;
}

export interface Message {
  header: ExportHeader;
  templates: TemplateDefinition[];
  sets: DataSet[];
}

/** Reads the templates of one set. */
class TemplateSetReader {
  constructor(
    private readonly data: Buffer,
    private at: number,
    private readonly end: number,
    private readonly isIpfix: boolean,
  ) {}

  readInto(templates: TemplateDefinition[], isOptions: boolean): void {
    while (this.at + TEMPLATE_HEADER <= this.end) {
      const id = this.next();
      const count = this.next();
      // Zeros are padding. A withdrawal has no fields, and over UDP is to be ignored (RFC 7011, section 8.4).
      if (count === 0 && (id === 0 || this.isIpfix)) continue;
      const fields = isOptions ? this.optionFields(count) : this.fields(count);
      const definition = { id, isOptions, fields };
      checkDefinition(definition);
      templates.push(definition);
    }
  }

  /** `first` is the number after the id: IPFIX's count of all fields, or v9's bytes of scope fields. */
  private optionFields(first: number): FieldSpec[] {
    const second = this.next();
    if (this.isIpfix) return this.fields(first);
    const scopes = this.fields(Math.floor(first / FIELD_SPEC));
    for (const scope of scopes) scope[0] = ELEMENT_OF_V9_SCOPE[scope[0]] ?? 0;
    return [...scopes, ...this.fields(Math.floor(second / FIELD_SPEC))];
  }

  private fields(count: number): FieldSpec[] {
    const fields: FieldSpec[] = [];
    while (fields.length < count) {
      const element = this.next();
      const length = this.next();
      const hasEnterprise = this.isIpfix && element >= ENTERPRISE_BIT;
      fields.push(
        hasEnterprise ? [element - ENTERPRISE_BIT, length, this.next() * 0x10000 + this.next()] : [element, length, 0],
      );
    }
    return fields;
  }

  private next(): number {
    if (this.at + 2 > this.end) throw new MalformedExport('a template runs past the end of its set');
    this.at += 2;
    return uint16(this.data, this.at - 2);
  }
}

function headerOf(data: Buffer, isIpfix: boolean): ExportHeader {
  const layout = isIpfix ? IPFIX : V9;
  return {
    format: isIpfix ? 'IPFIX' : 'NetFlow v9',
    domain: uint32(data, layout.DOMAIN),
    sequence: uint32(data, layout.SEQUENCE),
    time: uint32(data, layout.SECONDS),
    uptime: isIpfix ? null : uint32(data, V9.UPTIME),
  };
}

/** Checks the framing and every template, so that a datagram that throws here has changed nothing. */
export function readMessage(data: Buffer, isIpfix: boolean): Message {
  const { SIZE, TEMPLATE_SET } = isIpfix ? IPFIX : V9;
  // The count in v9's header is of no use: exporters disagree on what it counts.
  const end = isIpfix ? uint16(data, IPFIX.LENGTH) : data.length;
  if (end < SIZE || end > data.length) throw new MalformedExport(`the message is cut short at ${data.length} bytes`);
  const message: Message = { header: headerOf(data, isIpfix), templates: [], sets: [] };
  for (let at: number = SIZE; at + SET_HEADER <= end;) {
    const id = uint16(data, at);
    const length = uint16(data, at + 2);
    if (length === 0 && data.subarray(at, end).every((byte) => byte === 0)) break;
    if (length < SET_HEADER || at + length > end) {
      throw new MalformedExport(`set ${id} of domain ${message.header.domain} has an impossible length of ${length}`);
    }
    const start = at + SET_HEADER;
    at += length;
    if (id >= FIRST_TEMPLATE_ID) message.sets.push({ templateId: id, data, start, end: at });
    else if (id === TEMPLATE_SET || id === TEMPLATE_SET + 1) {
      new TemplateSetReader(data, start, at, isIpfix).readInto(message.templates, id !== TEMPLATE_SET);
    }
  }
  return message;
}
