import type { HistoryDimension } from '../../../../libs/contracts/history-queries.js';
import { quoteFilterValue } from '../../../../libs/filter/index.js';
import { ipProtocolName } from '../../../../libs/net/ip-protocols.js';
import { addressText } from '../store/values.js';
import { GROUP_SEPARATOR } from './filter-sql.js';
import type { SearchContext } from './selection.js';

export type GroupKey = string | number | null;

/** True where the server is the flow's `host` end. `c` and `s` are its rows of `hosts`. */
export const HOST_IS_SERVER = '(c.network IS NULL AND s.network IS NOT NULL)';

const ofHost = (column: string): string => `iif(${HOST_IS_SERVER}, s.${column}, c.${column})`;
const ofPeer = (column: string): string => `iif(${HOST_IS_SERVER}, c.${column}, s.${column})`;

export interface Dimension {
  /** What groups the slices. `l` is a slice's row of `labels`. */
  sql: string;
  /** It reads `l`, and nothing else. */
  ofLabel?: true;
  /** For an address: the id of its name. */
  nameId?: string;
  /** The filter's field. */
  field: string;
  /** The filter for the flows with no value. */
  absent?: string;
}

const text = (field: string, sql: string): Dimension => ({ sql, field, absent: `${field} !~ "*"` });
const labelText = (field: string): Dimension => ({ ...text(field, `l.${field}`), ofLabel: true });

export const DIMENSIONS: Record<HistoryDimension, Dimension> = {
  host: { sql: ofHost('ip'), nameId: ofHost('name'), field: 'host' },
  peer: { sql: ofPeer('ip'), nameId: ofPeer('name'), field: 'host' },
  client: { sql: 'c.ip', nameId: 'c.name', field: 'client host' },
  server: { sql: 's.ip', nameId: 's.name', field: 'server host' },
  app: { sql: 'ifnull(l.app, l.l7)', ofLabel: true, field: 'application' },
  l7: labelText('l7'),
  category: labelText('category'),
  proto: { sql: 'f.proto', field: 'proto' },
  port: { sql: 'f.server_port', field: 'server port' },
  country: text('country', `ifnull(${ofPeer('country')}, ${ofHost('country')})`),
  asn: { sql: `ifnull(${ofPeer('asn')}, ${ofHost('asn')})`, field: 'asn', absent: 'not asn >= 0' },
  vlan: { sql: 'f.vlan', field: 'vlan' },
  // The filter's `name` also sees the hosts' names, so nothing narrower holds for all flows that asked for none.
  name: { sql: '(SELECT text FROM names WHERE id = f.name)', field: 'name' },
  exporter: { sql: 'l.exporter', ofLabel: true, field: 'exporter', absent: 'exporter not in (0.0.0.0/0, ::/0)' },
  probe: labelText('probe'),
  site: labelText('site'),
  // The peer may be in a group although the host is in none, so no filter holds for all such flows.
  group: { sql: `groups_of(${ofHost('ip')})`, field: 'group' },
};

export interface KeyView {
  key: GroupKey;
  label: string;
  filter: string | undefined;
}

function labelOf(by: HistoryDimension, key: string | number, { geo }: SearchContext): string {
  if (by === 'proto') return ipProtocolName(Number(key));
  return by === 'asn' ? `AS${key} ${geo.asName(Number(key)) ?? ''}`.trim() : String(key);
}

function viewOfGroups(stored: GroupKey): KeyView {
  if (stored === null) return { key: null, label: 'No group', filter: undefined };
  const names = String(stored).split(GROUP_SEPARATOR);
  const filter = names.map((name) => `group = ${quoteFilterValue(name)}`).join(' and ');
  return { key: names.join(', '), label: names.join(', '), filter };
}

/** `name` is the stored name, for an address. */
export function viewOfKey(by: HistoryDimension, stored: GroupKey, name: GroupKey, context: SearchContext): KeyView {
  const { nameId, field, absent } = DIMENSIONS[by];
  if (by === 'group') return viewOfGroups(stored);
  if (stored === null) return { key: null, label: 'Unknown', filter: absent };
  const key = nameId ? addressText(stored) : stored;
  const label = nameId ? String(context.labels.get(String(key)) ?? name ?? key) : labelOf(by, key, context);
  return { key, label, filter: `${field} = ${quoteFilterValue(key)}` };
}
