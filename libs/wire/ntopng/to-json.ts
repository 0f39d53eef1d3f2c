import type { FlowRecord } from '../../flow/record.js';
import { IpProtocol } from '../../net/ip-protocols.js';
import { formatMac } from '../../net/mac.js';
import { keyOfLabel, PROCESS_ENDS, PROCESS_FIELDS, type FieldLabel } from './fields.js';
import { protocolIdOf, protocolNameOf } from './protocol-ids.js';

export type NtopngFlow = Record<string, string | number>;

/** The protocols whose `host` 1.2 calls SSL_CERTIFICATE. */
export const TLS_LIKE = ['TLS', 'DTLS', 'QUIC'];

/** The object that 1.2 exports with `-I` and stores in the `json` column. As there, IPv6 uses the IPV4_ keys. */
export function toNtopngJson(record: FlowRecord, jsonLabels = false): NtopngFlow {
  const { client, server, details } = record;
  const flow: NtopngFlow = {};
  const put = (label: FieldLabel, value: string | number | null | undefined): void => {
    if (value !== null && value !== undefined) flow[keyOfLabel(label, jsonLabels)] = value;
  };
  put('IPV4_SRC_ADDR', client.ip);
  put('L4_SRC_PORT', client.port);
  put('IPV4_DST_ADDR', server.ip);
  put('L4_DST_PORT', server.port);
  put('PROTOCOL', record.proto);
  put('IN_PKTS', client.packets);
  put('IN_BYTES', client.bytes);
  put('OUT_PKTS', server.packets);
  put('OUT_BYTES', server.bytes);
  put('FIRST_SWITCHED', Math.floor(record.first));
  put('LAST_SWITCHED', Math.floor(record.last));
  put('L7_PROTO', protocolIdOf(record));
  put('L7_PROTO_NAME', protocolNameOf(record));
  put('TCP_FLAGS', record.proto === IpProtocol.TCP ? client.tcpFlags | server.tcpFlags : null);
  put('SRC_VLAN', record.vlan || null);
  put('IN_SRC_MAC', formatMac(client.mac));
  put('OUT_DST_MAC', formatMac(server.mac));
  put('EXPORTER_IPV4_ADDRESS', record.exporter);
  put('SSL_CERTIFICATE', TLS_LIKE.includes(record.l7) ? record.host : null);
  if (!details) return flow;

  put('DNS_QUERY', details.dns?.query);
  put('HTTP_URL', details.http?.url);
  put('HTTP_METHOD', details.http?.method);
  put('HTTP_RET_CODE', details.http?.status);
  put('json', details.extra && JSON.stringify(details.extra));
  for (const [prefix, end] of PROCESS_ENDS) {
    for (const [suffix, member, factor] of PROCESS_FIELDS) {
      const value = details[end]?.[member];
      put(`${prefix}_${suffix}`, typeof value === 'number' ? Math.round(value * (factor ?? 1)) : value);
    }
  }
  return flow;
}
