import { IpProtocol } from '../net/ip-protocols.js';
import { closestWord } from '../options/suggest.js';
import { comparisonFilter, looksLikeAddress } from './comparisons.js';
import { fieldNamed, FIELDS, FILTER_KEYWORDS, isOfType, type FieldName } from './fields.js';
import { combine, filterError, negate, type Filter, type Side, type Subject } from './syntax.js';
import { Tokens, type Token } from './tokens.js';

export const MAX_FILTER_DEPTH = 32;
export const MAX_FILTER_VALUES = 256;

const SIDES = new Map<string, Side>([
  ['client', 'client'],
  ['src', 'client'],
  ['server', 'server'],
  ['dst', 'server'],
]);

/** Words that stand for a whole comparison. */
const SHORTHANDS = new Map<string, [field: FieldName, value: string]>([
  ['tcp', ['proto', String(IpProtocol.TCP)]],
  ['udp', ['proto', String(IpProtocol.UDP)]],
  ['icmp', ['proto', String(IpProtocol.ICMP)]],
  ['icmp6', ['proto', String(IpProtocol.ICMPV6)]],
  ['sctp', ['proto', String(IpProtocol.SCTP)]],
  ['ip', ['net', '0.0.0.0/0']],
  ['ipv4', ['net', '0.0.0.0/0']],
  ['ip6', ['net', '::/0']],
  ['ipv6', ['net', '::/0']],
]);

/** What a field means with no value after it. */
const ALONE: Partial<Record<FieldName, [operator: string, value: string]>> = {
  vlan: ['>', '0'],
  risk: ['~', '*'],
  listing: ['~', '*'],
};

/** What a protocol word binds to, so that `not tcp port 80` negates both. */
const QUALIFIED = new Set(['host', 'net', 'port', 'portrange', 'proto', ...SIDES.keys()]);
const OPERATORS = new Set(['=', '!=', '<', '<=', '>', '>=', '~', '!~']);
const CONNECTIVES = new Set(['and', 'or', 'not', 'in']);

const isValue = ({ kind, key }: Token): boolean => kind === 'quoted' || (kind === 'word' && !CONNECTIVES.has(key));
const isKeyword = ({ key }: Token): boolean => SIDES.has(key) || SHORTHANDS.has(key) || fieldNamed(key) !== undefined;
const endsTerm = ({ kind, key }: Token): boolean => kind === 'end' || key === ')' || key === 'and' || key === 'or';

/** Swapped letters come first: among words this short, edit distance alone has many ties. */
function intendedWord(typed: string): string | null {
  const known = [...Object.keys(FIELDS), ...FILTER_KEYWORDS];
  const letters = (word: string): string => [...word].sort().join('');
  return known.find((word) => letters(word) === letters(typed)) ?? closestWord(typed, known);
}

/** The left part of a comparison. Two sides mean `src and dst`. */
interface Head {
  field: FieldName;
  sides: Side[];
  operator: string;
  column: number;
  operatorColumn: number;
  /** The protocol word before it. */
  qualifier?: Filter;
}

class Parser {
  private depth = 0;
  private valueCount = 0;
  /** For tcpdump's `port 80 or 443`. */
  private previous: Head | null = null;

  constructor(
    private readonly tokens: Tokens,
    private readonly subject: Subject,
  ) {}

  whole(): Filter {
    if (this.tokens.peek().kind === 'end') return combine('and', []);
    const filter = this.alternatives();
    if (this.tokens.peek().kind !== 'end') throw this.tokens.expected('"and" or "or"');
    return filter;
  }

  private alternatives(): Filter {
    const terms = [this.conjunction()];
    while (this.tokens.take('or')) terms.push(this.conjunction());
    return combine('or', terms);
  }

  private conjunction(): Filter {
    const { tokens } = this;
    const terms = [this.term()];
    const startsTerm = (token: Token): boolean => isKeyword(token) || token.key === 'not' || token.key === '(';
    while (tokens.take('and') || startsTerm(tokens.peek())) terms.push(this.term());
    return combine('and', terms);
  }

  private term(): Filter {
    const { tokens } = this;
    const { key, column } = tokens.peek();
    if (key !== 'not' && key !== '(') return this.test();
    if (++this.depth > MAX_FILTER_DEPTH) throw filterError(`a filter may nest ${MAX_FILTER_DEPTH} deep`, column);
    tokens.next();
    const filter = key === 'not' ? negate(this.term()) : this.alternatives();
    if (key === '(' && !tokens.take(')')) throw tokens.expected('")"');
    this.depth--;
    return filter;
  }

  private test(): Filter {
    const { tokens } = this;
    const token = tokens.peek();
    if (!isValue(token)) throw tokens.expected('a test such as "host 10.0.0.1"');
    if (!isKeyword(token)) return this.bareValue();
    const shorthand = SHORTHANDS.get(token.key);
    if (!shorthand) return this.comparison();
    if (token.key === 'ip' && !endsTerm(tokens.peek(1)) && !isKeyword(tokens.peek(1))) return this.comparison();
    const [field, text] = shorthand;
    this.requireField(field, tokens.next());
    const { column } = token;
    const head: Head = { field, sides: ['either'], operator: '=', column, operatorColumn: column };
    const qualifier = this.build(head, [{ ...token, text }]);
    this.previous = null;
    return QUALIFIED.has(tokens.peek().key) ? this.comparison(qualifier) : qualifier;
  }

  /** A value with no field repeats the comparison before it, or else is an address. */
  private bareValue(): Filter {
    const token = this.tokens.next();
    const { text, key, column } = token;
    const slipFor = looksLikeAddress(text) ? null : intendedWord(key);
    const { previous } = this;
    const mayBeName = previous?.field !== 'host' || token.kind === 'quoted' || !slipFor;
    if (previous && mayBeName && endsTerm(this.tokens.peek())) return this.build({ ...previous, column }, [token]);
    if (text !== '' && looksLikeAddress(text)) {
      return this.build({ field: 'host', sides: ['either'], operator: '=', column, operatorColumn: column }, [token]);
    }
    const hint = slipFor && key ? `did you mean "${slipFor}"?` : `try name ~ "${text}" or app = "${text}"`;
    throw filterError(`"${text}" is not a field; ${hint}`, column);
  }

  private comparison(qualifier?: Filter): Filter {
    const { tokens } = this;
    const { column } = tokens.peek();
    const { field, sides } = this.sidesAndField();
    if (isOfType(field, 'flag')) {
      this.previous = null;
      const tests = sides.map((side): Filter => ({ kind: 'flag', field, side, column }));
      return combine('and', qualifier ? [qualifier, ...tests] : tests);
    }
    const next = tokens.peek();
    const head: Head = { field, sides, operator: '=', column, operatorColumn: next.column, qualifier };
    const alone = ALONE[field];
    if (alone && (endsTerm(next) || isKeyword(next))) {
      this.previous = null;
      return this.build({ ...head, operator: alone[0] }, [{ ...next, text: alone[1] }]);
    }
    if (tokens.take('not', 'in')) head.operator = '!=';
    else if (OPERATORS.has(next.key)) head.operator = tokens.next().key;
    else tokens.take('in');
    this.previous = head;
    return this.build(head, this.values());
  }

  private sidesAndField(): { field: FieldName; sides: Side[] } {
    const { tokens } = this;
    const first = tokens.peek();
    const ether = tokens.take('ether');
    const sides = this.sides();
    const word = tokens.peek();
    const named = word.key === 'ip' ? 'host' : fieldNamed(word.key);
    if (named) tokens.next();
    const field = ether ? 'mac' : (named ?? 'host');
    this.requireField(field, named ? word : first);
    if (sides[0] !== 'either' && (this.subject === 'host' || !FIELDS[field].sided)) {
      const what = this.subject === 'host' ? 'a list of hosts' : `"${field}"`;
      throw filterError(`"${first.text}" does not apply to ${what}`, first.column);
    }
    return { field, sides };
  }

  private sides(): Side[] {
    const { tokens } = this;
    const side = SIDES.get(tokens.peek().key);
    if (!side) return ['either'];
    tokens.next();
    const other = SIDES.get(tokens.peek(1).key);
    const { key } = tokens.peek();
    if (!other || other === side || (key !== 'or' && key !== 'and')) return [side];
    tokens.take(key, tokens.peek(1).key);
    return key === 'or' ? ['either'] : [side, other];
  }

  private values(): Token[] {
    const { tokens } = this;
    if (!tokens.take('(')) return [this.value()];
    const values = [this.value()];
    while (tokens.take(',') || tokens.take('or')) values.push(this.value());
    if (!tokens.take(')')) throw tokens.expected('"," or ")"');
    return values;
  }

  private value(): Token {
    const { tokens } = this;
    // India's code is IN.
    if (!isValue(tokens.peek()) && tokens.peek().key !== 'in') throw tokens.expected('a value');
    const value = tokens.next();
    return tokens.take('mask') ? { ...value, text: `${value.text}/${tokens.next().text}` } : value;
  }

  private build({ field, sides, operator, column, operatorColumn, qualifier }: Head, values: Token[]): Filter {
    this.valueCount += values.length;
    if (this.valueCount > MAX_FILTER_VALUES) throw filterError(`a filter may hold ${MAX_FILTER_VALUES} values`, column);
    const tests = sides.map((side) => {
      const test = comparisonFilter(
        { field, side, operator: operator.replace('!', ''), values, column },
        operatorColumn,
      );
      return operator.startsWith('!') ? negate(test) : test;
    });
    return combine('and', qualifier ? [qualifier, ...tests] : tests);
  }

  private requireField(field: FieldName, { text, column }: Token): void {
    const { only = this.subject } = FIELDS[field];
    if (only !== this.subject) throw filterError(`"${text}" applies to ${only}s, not to ${this.subject}s`, column);
  }
}

/** Empty text matches everything. Throws a QueryError that gives the column of the fault. */
export function parseFilter(text: string, subject: Subject = 'flow'): Filter {
  return new Parser(new Tokens(text), subject).whole();
}
