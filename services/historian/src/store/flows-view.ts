import { IpProtocol } from '../../../../libs/net/ip-protocols.js';
import { keyOfLabel, PROCESS_ENDS, PROCESS_FIELDS, type FieldLabel } from '../../../../libs/wire/ntopng/fields.js';
import { TLS_LIKE } from '../../../../libs/wire/ntopng/to-json.js';

// The `flows` view gives ntopng 1.2's table. It uses only what the stock sqlite3 shell has.

const bytesOf = (value: string, count: number): string =>
  Array.from({ length: count }, (_, index) => `${value}>>${8 * (count - 1 - index)}&255`).join(',');

const addressOf = (host: string): string =>
  `iif(typeof(${host}.ip)='text',${host}.ip,printf('%d.%d.%d.%d',${bytesOf(`${host}.ip`, 4)}))`;

const macText = (mac: string): string => `iif(${mac},printf('%02x:%02x:%02x:%02x:%02x:%02x',${bytesOf(mac, 6)}),NULL)`;

const detail = (path: string): string => `json_extract(d,'$.${path}')`;

type Member = [label: FieldLabel, sql: string];

/** As `toNtopngJson`. */
const MEMBERS: Member[] = [
  ['IPV4_SRC_ADDR', 'cli_ip'],
  ['L4_SRC_PORT', 'client_port'],
  ['IPV4_DST_ADDR', 'srv_ip'],
  ['L4_DST_PORT', 'server_port'],
  ['PROTOCOL', 'proto'],
  ['IN_PKTS', 'client_packets'],
  ['IN_BYTES', 'client_bytes'],
  ['OUT_PKTS', 'server_packets'],
  ['OUT_BYTES', 'server_bytes'],
  ['FIRST_SWITCHED', 'first_seen'],
  ['LAST_SWITCHED', 'last_seen'],
  ['L7_PROTO', 'ndpi_id'],
  ['L7_PROTO_NAME', `l7||ifnull('.'||app,'')`],
  ['TCP_FLAGS', `iif(proto=${IpProtocol.TCP},client_flags|server_flags,NULL)`],
  ['SRC_VLAN', 'nullif(vlan,0)'],
  ['IN_SRC_MAC', macText('cm')],
  ['OUT_DST_MAC', macText('sm')],
  ['EXPORTER_IPV4_ADDRESS', 'exporter'],
  ['SSL_CERTIFICATE', `iif(l7 IN('${TLS_LIKE.join("','")}'),host,NULL)`],
  ['DNS_QUERY', `ifnull(${detail('dns.query')},iif(${detail('dns.isName')},host,NULL))`],
  ['HTTP_URL', detail('http.url')],
  ['HTTP_METHOD', detail('http.method')],
  ['HTTP_RET_CODE', detail('http.status')],
  // Joining text makes it a string rather than a nested object.
  ['json', `${detail('extra')}||''`],
  ...PROCESS_ENDS.flatMap(([prefix, end]) =>
    PROCESS_FIELDS.map(([suffix, member, factor]): Member => {
      const value = detail(`${end}.${member}`);
      return [`${prefix}_${suffix}`, (factor ?? 1) > 1 ? `CAST(round(${value}*${factor}) AS INT)` : value];
    }),
  ),
];

export function flowsViewSql(jsonLabels: boolean): string {
  const members = MEMBERS.map(([label, sql]) => `'${keyOfLabel(label, jsonLabels)}',${sql}`).join(',');
  // Patching an empty object leaves out the members that are NULL.
  return `CREATE VIEW flows AS
SELECT id AS ID, vlan AS vlan_id, cli_ip, client_port AS cli_port, srv_ip, server_port AS srv_port, proto,
  client_bytes+server_bytes AS bytes, first_seen, last_seen, last_seen-first_seen+1 AS duration,
  json_patch('{}',json_object(${members})) AS json
FROM (SELECT f.*, l7, app, ndpi_id, exporter, n.text AS host, d.json AS d,
  CAST(${addressOf('c')} AS TEXT) AS cli_ip, CAST(${addressOf('s')} AS TEXT) AS srv_ip,
  ifnull(client_mac,c.mac) AS cm, ifnull(server_mac,s.mac) AS sm,
  CAST((SELECT period FROM info)+start_us/1000000 AS INT) AS first_seen,
  CAST((SELECT period FROM info)+(start_us+duration_us)/1000000 AS INT) AS last_seen
  FROM slices f LEFT JOIN hosts c ON c.id=client LEFT JOIN hosts s ON s.id=server LEFT JOIN labels l ON l.id=label
  LEFT JOIN names n ON n.id=f.name LEFT JOIN details d ON d.id=f.details);`;
}
