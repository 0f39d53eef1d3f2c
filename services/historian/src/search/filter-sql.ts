import type { Database } from 'better-sqlite3';
import { LRUCache } from 'lru-cache';
import type { Scope } from '../../../../libs/contracts/traffic-queries.js';
import { addressMatcher, textMatcher } from '../../../../libs/filter/matchers.js';
import { filterError, type Filter, type Range, type Side, type Test } from '../../../../libs/filter/syntax.js';
import { GroupIndex, type Group } from '../../../../libs/groups/group-index.js';
import { networkRange, parseNetwork, type Network } from '../../../../libs/net/cidr.js';
import { formatAddress } from '../../../../libs/net/ip.js';
import { addressText, storeAddress } from '../store/values.js';

/** Names that users gave to addresses. */
export type Labels = ReadonlyMap<string, string>;

type TestOf<Kind> = Extract<Test, { kind: Kind }>;

/** Between the names that `groups_of` gives. No name holds it. */
export const GROUP_SEPARATOR = '\n';

const MAX_COMPILED_MATCHERS = 512;

/** A test of text whose first argument, in JSON, says what to look for. */
function sqlMatcher<Spec>(
  compile: (spec: Spec) => (text: string) => boolean,
): (spec: unknown, text: unknown) => number {
  const compiled = new LRUCache<string, (text: string) => boolean>({
    max: MAX_COMPILED_MATCHERS,
    memoMethod: (spec) => compile(JSON.parse(spec) as Spec),
  });
  return (spec, text) => Number(typeof text === 'string' && compiled.memo(spec as string)(text));
}

const networksOf = (cidrs: readonly string[]): Network[] => cidrs.flatMap((cidr) => parseNetwork(cidr) ?? []);

/**
 * Text is matched by the same code as in live flows, since SQLite's LIKE knows the case of ASCII letters only.
 * It runs once for each distinct value in a file, not for each flow. Make one for each search.
 */
export function filterFunctions(groups: readonly Group[] = []): (db: Database) => void {
  const matchesText = sqlMatcher(textMatcher);
  const inNetworks = sqlMatcher((cidrs: string[]) => addressMatcher(networksOf(cidrs)));
  let index: GroupIndex | undefined;
  const groupsOf = (ip: unknown): readonly string[] =>
    (index ??= new GroupIndex(groups)).groupsOf(addressText(ip as string | number));
  return (db) => {
    db.function('in_group', { deterministic: true }, (spec, ip) =>
      Number(groupsOf(ip).some((name) => matchesText(spec, name))),
    );
    db.function('groups_of', { deterministic: true }, (ip) => groupsOf(ip).join(GROUP_SEPARATOR) || null);
    db.function('matches_text', { deterministic: true }, matchesText);
    db.function('in_networks', { deterministic: true }, inNetworks);
  };
}

const anyOf = (terms: string[]): string => `(${terms.join(' OR ') || '0'})`;
const endsOf = (side: Side): string[] => (side === 'either' ? ['client', 'server'] : [side]);

/** Compiles filters to conditions on `slices f`. Every value becomes a named parameter. */
export class FilterSql {
  readonly parameters: Record<string, string | number> = {};
  private count = 0;

  constructor(
    private readonly labels: Labels,
    private readonly knowsGroups = false,
  ) {}

  /** May be NULL where the filter does not match. */
  condition(filter: Filter): string {
    switch (filter.kind) {
      case 'and':
        return `(${filter.terms.map((term) => this.condition(term)).join(' AND ') || '1'})`;
      case 'or':
        return anyOf(filter.terms.map((term) => this.condition(term)));
      case 'not':
        return `NOT ifnull(${this.condition(filter.term)}, 0)`;
      case 'flag':
        return this.onHost(filter.side, `network IS ${filter.field === 'local' ? 'NOT NULL' : 'NULL'}`);
      case 'address':
        return this.addressTest(filter);
      case 'number':
        return this.numberTest(filter);
      case 'text':
        return this.textTest(filter);
    }
  }

  /** A condition on `hosts`. */
  hostInScope(scope: Scope): string {
    return scope ? this.inNetworks(networksOf(scope)) : '1';
  }

  flowInScope(scope: Scope): string {
    return scope ? this.onHost('either', this.hostInScope(scope)) : '1';
  }

  private bind(value: string | number | object): string {
    const name = `v${this.count++}`;
    this.parameters[name] = typeof value === 'object' ? JSON.stringify(value) : value;
    return `:${name}`;
  }

  /** The indexes pay only where `few` hosts are likely to match. A unary plus keeps SQLite off them. */
  private onHost(side: Side, condition: string, few = false): string {
    return anyOf(endsOf(side).map((end) => `${few ? '' : '+'}f.${end} IN (SELECT id FROM hosts WHERE ${condition})`));
  }

  private onLabel(condition: string): string {
    return `f.label IN (SELECT id FROM labels WHERE ${condition})`;
  }

  private onProcess(side: Side, member: string, test: (value: string) => string): string {
    const values = endsOf(side).map((end) => `json_extract(json, '$.${end}Process.${member}')`);
    return `f.details IN (SELECT id FROM details WHERE ${anyOf(values.map(test))})`;
  }

  private inNetworks(networks: Network[]): string {
    const isWideV6 = ({ bytes, bits }: Network): boolean => bytes.length === 16 && bits < 128;
    const terms = networks
      .filter((network) => !isWideV6(network))
      .map((network) => networkRange(network).map((end) => this.bind(storeAddress(formatAddress(end, 0, end.length)))))
      .map(([low, high]) => `ip BETWEEN ${low} AND ${high}`);
    const wide = networks.filter(isWideV6).map(({ cidr }) => cidr);
    // Text sorts after every number, so this leaves out IPv4 by the index.
    if (wide.length > 0) terms.push(`(ip > '' AND in_networks(${this.bind(wide)}, ip))`);
    return anyOf(terms);
  }

  private addressTest({ field, side, networks }: TestOf<'address'>): string {
    if (field === 'exporter')
      return this.onLabel(`in_networks(${this.bind(networks.map(({ cidr }) => cidr))}, exporter)`);
    const few = networks.every(({ bytes, bits }) => bits === bytes.length * 8);
    return this.onHost(side, this.inNetworks(networks), few);
  }

  private inRanges(value: string, ranges: Range[]): string {
    return anyOf(
      ranges.map(({ low, high, open }) =>
        open
          ? `(${value} > ${this.bind(low)} AND ${value} < ${this.bind(high)})`
          : `${value} BETWEEN ${this.bind(low)} AND ${this.bind(high)}`,
      ),
    );
  }

  private numberTest({ field, side, ranges }: TestOf<'number'>): string {
    const test = (value: string): string => this.inRanges(value, ranges);
    switch (field) {
      case 'port':
        return anyOf(endsOf(side).map((end) => test(`f.${end}_port`)));
      case 'mac':
        return anyOf(
          endsOf(side).map((end) => test(`ifnull(f.${end}_mac, (SELECT mac FROM hosts WHERE id = f.${end}))`)),
        );
      case 'bytes':
      case 'packets':
        return test(side === 'either' ? `f.client_${field} + f.server_${field}` : `f.${side}_${field}`);
      case 'duration':
        return test('f.duration_us / 1e6');
      case 'asn':
        return this.onHost(side, test('asn'));
      case 'pid':
        return this.onProcess(side, 'pid', test);
      default:
        return test(`f.${field}`);
    }
  }

  private textTest({ field, side, patterns, column }: TestOf<'text'>): string {
    const spec = this.bind(patterns);
    const test = (value: string): string => `matches_text(${spec}, ${value})`;
    switch (field) {
      case 'app':
        return this.onLabel(`${test('app')} OR ${test('l7')}`);
      case 'application':
        return this.onLabel(test('ifnull(app, l7)'));
      case 'country':
        return this.onHost(
          side,
          `country IN (SELECT c FROM (SELECT DISTINCT country c FROM hosts LIMIT -1) WHERE ${test('c')})`,
        );
      case 'network':
        return this.onHost(side, `network IN (SELECT id FROM networks n WHERE ${test('n.name')} OR ${test('cidr')})`);
      case 'name':
        return this.nameTest(side, `(SELECT id FROM names WHERE ${test('text')})`, textMatcher(patterns));
      case 'process':
        return this.onProcess(side, 'name', test);
      case 'user':
        return this.onProcess(side, 'user', test);
      case 'risk':
        return `f.details IN (SELECT d.id FROM details d, json_each(d.json, '$.risks') WHERE ${test('value')})`;
      case 'group':
        if (this.knowsGroups) return this.onHost(side, `in_group(${spec}, ip)`);
        throw filterError('groups are known only to a running wiretop; use "net" or "network"', column);
      case 'listing':
        throw filterError('history does not hold listings; use "host", "net" or "name"', column);
      default:
        return this.onLabel(test(field));
    }
  }

  /** A label hides the name that was stored. */
  private nameTest(side: Side, nameIds: string, matches: (name: string) => boolean): string {
    const among = (labels: [string, string][]): string =>
      `ip IN (SELECT value FROM json_each(${this.bind(labels.map(([ip]) => storeAddress(ip)))}))`;
    const labels = [...this.labels];
    const named = `iif(${among(labels)}, ${among(labels.filter(([, label]) => matches(label)))}, name IN ${nameIds})`;
    return anyOf([this.onHost(side, named), ...(side === 'client' ? [] : [`f.name IN ${nameIds}`])]);
  }
}
