import type { AlertType, Level } from '../../../../libs/alerts/kinds.js';
import type { AlertHost, AlertTraffic } from '../../../../libs/alerts/schemas.js';
import { formatMac } from '../../../../libs/net/mac.js';
import type { Flow } from '../../../../libs/traffic/flow.js';
import type { Host } from '../../../../libs/traffic/host.js';

/** One sighting of a cause. The first opens an alert, and later ones keep it open. */
export interface Finding {
  type: AlertType;
  level: Level;
  /** Tells causes of one type apart. It must be the same after a restart. */
  cause: string;
  host?: Host;
  peer?: Host;
  risk?: string;
  rule?: string;
  /** Packet time. */
  first: number;
  last: number;
  /** Seconds after which the alert closes, unless the cause is seen again. */
  quiet: number;
  value?: number;
  limit?: number;
  /** Called only when the alert opens or `value` gets worse. */
  describe(): Description;
}

export interface Description {
  message: string;
  flowFilter?: string;
  /** If its flows began before `first`. */
  flowsSince?: number;
  traffic?: AlertTraffic;
}

export type Report = (finding: Finding) => void;

export function alertHost({ ip, vlan, name, mac, network, country, asn, groups }: Host): AlertHost {
  return { ip, vlan, name, mac: formatMac(mac), network, country, asn, groups };
}

export function trafficOf(flow: Flow, host: Host, port: number | null = flow.server.port): AlertTraffic {
  const { proto, l7, app, category } = flow;
  return { hostRole: flow.client.host === host ? 'client' : 'server', proto, port, l7, app, category, name: flow.host };
}

/** For a message. */
export function nameOf(host: Host): string {
  return host.name === null ? host.key : `${host.name} (${host.key})`;
}

/** For a filter: this host, and not its address in another VLAN. */
export function hostTest(host: Host, side?: 'client' | 'server'): string {
  return `${side ? `${side} ` : ''}host ${host.ip}@${host.vlan}`;
}

/** With commas. `toLocaleString` would page in ICU's data. */
export function figure(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ',');
}
