import { parseNetwork, type Network } from '../net/cidr.js';
import { parseMac } from '../net/mac.js';
import { isOfType, type FieldName, type FieldOfType } from './fields.js';
import { exactly, readRange } from './numbers.js';
import { combine, filterError, type Filter, type Side, type TextPattern } from './syntax.js';
import type { Token } from './tokens.js';

/** `field operator values`, where the operator is not a negated one. */
export interface Comparison {
  field: FieldName;
  side: Side;
  operator: string;
  values: Token[];
  column: number;
}

function patternOf(operator: string, value: Token): TextPattern {
  const text = value.text.toLowerCase();
  if (operator === '=') return { text, glob: false };
  return { text: /[*?]/.test(text) ? text : `*${text}*`, glob: true };
}

/** tcpdump reads `net 10.1` as 10.1.0.0/16. */
function shortNetwork(text: string): Network | null {
  const [, address, bits] = /^(\d+(?:\.\d+){0,2})(?:\/(\d+))?$/.exec(text) ?? [];
  if (!address) return null;
  const octets = address.split('.');
  return parseNetwork(`${[...octets, 0, 0, 0].slice(0, 4).join('.')}/${bits ?? octets.length * 8}`);
}

/** Digits and dots, or anything with a colon or a slash, was meant as an address. */
export function looksLikeAddress(text: string): boolean {
  return /^[\d.]*(@.*)?$|[:/]/.test(text);
}

function addressFilter(field: FieldOfType<'address'>, { side, operator, values, column }: Comparison): Filter {
  const networks: Network[] = [];
  const others: Filter[] = [];
  for (const value of values) {
    const [address, vlan] = value.text.split(/@(.*)/);
    const network = parseNetwork(address) ?? (field === 'net' ? shortNetwork(address) : null);
    const mac = field === 'host' ? parseMac(value.text) : 0;
    if (network && vlan === undefined) networks.push(network);
    else if (network) {
      const ranges = [readRange('vlan', '=', { ...value, text: vlan, column: value.column + address.length + 1 })];
      const inNetwork: Filter = { kind: 'address', field, side, column, networks: [network] };
      others.push(combine('and', [inNetwork, { kind: 'number', field: 'vlan', side: 'either', column, ranges }]));
    } else if (mac) others.push({ kind: 'number', field: 'mac', side, column, ranges: [exactly(mac)] });
    else if (field === 'host' && !looksLikeAddress(value.text)) {
      others.push({ kind: 'text', field: 'name', side, column, patterns: [patternOf(operator, value)] });
    } else {
      throw filterError(`"${value.text}" is not an address or a network such as 10.0.0.0/8`, value.column);
    }
  }
  const plain: Filter[] = networks.length > 0 ? [{ kind: 'address', field, side, column, networks }] : [];
  return combine('or', [...plain, ...others]);
}

/** Checks the operator and the values against the field's type. */
export function comparisonFilter(comparison: Comparison, operatorColumn: number): Filter {
  const { field, side, operator, values, column } = comparison;
  if (isOfType(field, 'number') && operator !== '~') {
    return { kind: 'number', field, side, column, ranges: values.map((value) => readRange(field, operator, value)) };
  }
  if (operator === '=' || operator === '~') {
    const text = field === 'host' && operator === '~' ? 'name' : field;
    if (isOfType(text, 'text')) {
      return { kind: 'text', field: text, side, column, patterns: values.map((value) => patternOf(operator, value)) };
    }
    if (isOfType(field, 'address') && operator === '=') return addressFilter(field, comparison);
  }
  throw filterError(`"${field}" cannot be compared with "${operator}"`, operatorColumn);
}
