import { uint16 } from '../net/integers.js';
import { MalformedExport, unsigned } from './bytes.js';
import { ABSOLUTE_TIMES, BYTE_STRINGS, EXTRA_ELEMENTS, Field, FIXED_LENGTHS, type ExtraKind } from './elements.js';
import { REVERSE_ELEMENTS, REVERSE_ENTERPRISE, STANDARD_ELEMENTS } from './elements.js';

/** The length of a field whose records each state their own (RFC 7011, section 7). */
export const VARIABLE_LENGTH = 0xffff;
export const FIRST_TEMPLATE_ID = 256;
export const MAX_TEMPLATE_FIELDS = 512;
export const MAX_EXTRA_FIELDS = 16;
const MAX_NUMBER_BYTES = 8;
/** A first length byte of this value says that a two-byte length follows. */
const LONG_LENGTH = 255;

/** The enterprise is 0 for a standard element. */
export type FieldSpec = [element: number, length: number, enterprise: number];

export interface TemplateDefinition {
  id: number;
  /** Its records describe the exporter, not flows. */
  isOptions: boolean;
  fields: FieldSpec[];
}

/** Throws unless records can be read by it. A record of no bytes would never reach the end of its set. */
export function checkDefinition({ id, fields }: TemplateDefinition): void {
  if (id < FIRST_TEMPLATE_ID) throw new MalformedExport(`template ${id} has a reserved id`);
  if (fields.length > MAX_TEMPLATE_FIELDS) {
    throw new MalformedExport(`template ${id} has more than ${MAX_TEMPLATE_FIELDS} fields`);
  }
  if (fields.every(([, length]) => length === 0)) throw new MalformedExport(`template ${id} has records of no length`);
}

function fits(field: Field, length: number): boolean {
  const fixed = FIXED_LENGTHS.get(field);
  return fixed ? length === fixed : length > 0 && (length <= MAX_NUMBER_BYTES || BYTE_STRINGS.has(field));
}

/** Reads the records of one template. Between calls of `moveTo`, it stands on one record. */
export class Template {
  /** Of the shortest record. Fewer bytes at the end of a set are padding. */
  readonly minLength: number;
  /** Each has a place after those of the known fields. */
  readonly extras: { place: number; label: string; kind: ExtraKind }[] = [];
  /** Its times are two uptimes and nothing better, as is usual in NetFlow v9. */
  readonly isTimedByUptime: boolean;
  data: Buffer = Buffer.alloc(0);
  private view = new DataView(this.data.buffer);
  private start = 0;
  private readonly isFixed: boolean;
  /** By place: where the field lies in the record, and its length, which is 0 if it is absent. */
  private readonly offsets = new Int32Array(Field.COUNT + MAX_EXTRA_FIELDS);
  private readonly lengths = new Int32Array(Field.COUNT + MAX_EXTRA_FIELDS);
  /** The place of each of the definition's fields, if it is read. */
  private readonly places: (number | undefined)[];
  private readonly declared = new Set<Field>();

  constructor(readonly definition: TemplateDefinition) {
    const { fields } = definition;
    this.isFixed = fields.every(([, length]) => length !== VARIABLE_LENGTH);
    this.minLength = fields.reduce((sum, [, length]) => sum + (length === VARIABLE_LENGTH ? 1 : length), 0);
    this.places = fields.map((spec) => this.placeOfExtra(spec));
    for (const [field, elements] of STANDARD_ELEMENTS) this.place(field, elements, 0);
    for (const [field, elements] of REVERSE_ELEMENTS) this.place(field, elements, REVERSE_ENTERPRISE);
    const hasUptimes = this.declared.has(Field.FIRST_UPTIME) && this.declared.has(Field.LAST_UPTIME);
    this.isTimedByUptime = hasUptimes && !this.declaresAny(ABSOLUTE_TIMES);
    if (this.isFixed) this.measure(Infinity);
  }

  /** Stands on the record at `start`, and returns its length. Throws if it does not end by `end`. */
  moveTo(data: Buffer, start: number, end: number): number {
    if (data !== this.data) this.view = new DataView(data.buffer, data.byteOffset, data.length);
    this.data = data;
    this.start = start;
    return this.isFixed ? this.minLength : this.measure(end);
  }

  /** Whether any of its records can have one of these fields. */
  declaresAny(fields: readonly Field[]): boolean {
    return fields.some((field) => this.declared.has(field));
  }

  has(place: number): boolean {
    return this.lengths[place] !== 0;
  }

  /** Where the field lies in `data`. */
  at(place: number): number {
    return this.start + this.offsets[place];
  }

  length(place: number): number {
    return this.lengths[place];
  }

  /** 0 if the field is absent. */
  number(place: number): number {
    const length = this.lengths[place];
    if (length === 0) return 0;
    const at = this.start + this.offsets[place];
    if (length === 4) return this.view.getUint32(at);
    return length === 2 ? this.view.getUint16(at) : unsigned(this.data, at, length);
  }

  bytes(place: number): Buffer {
    return this.data.subarray(this.at(place), this.at(place) + this.lengths[place]);
  }

  private place(field: Field, elements: readonly number[], enterprise: number): void {
    for (const element of elements) {
      const index = this.definition.fields.findIndex(
        (spec) => spec[0] === element && spec[2] === enterprise && fits(field, spec[1]),
      );
      if (index < 0) continue;
      this.places[index] = field;
      this.declared.add(field);
      return;
    }
  }

  private placeOfExtra([element, , enterprise]: FieldSpec): number | undefined {
    if (enterprise === REVERSE_ENTERPRISE || this.extras.length === MAX_EXTRA_FIELDS) return undefined;
    const extra = enterprise === 0 ? EXTRA_ELEMENTS.get(element) : ([`${enterprise}.${element}`, 'any'] as const);
    if (!extra) return undefined;
    const place = Field.COUNT + this.extras.length;
    this.extras.push({ place, label: extra[0], kind: extra[1] });
    return place;
  }

  private measure(end: number): number {
    const { data, start, places } = this;
    const { fields, id } = this.definition;
    let at = start;
    for (let index = 0; index < fields.length; index++) {
      let length = fields[index][1];
      if (length === VARIABLE_LENGTH) {
        length = at < end ? data[at] : 0;
        at++;
        if (length === LONG_LENGTH) {
          length = uint16(data, at);
          at += 2;
        }
      }
      const place = places[index];
      if (place !== undefined) {
        this.offsets[place] = at - start;
        this.lengths[place] = length;
      }
      at += length;
      if (at > end) throw new MalformedExport(`a record of template ${id} runs past the end of its set`);
    }
    return at - start;
  }
}
