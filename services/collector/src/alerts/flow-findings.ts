import type { Level } from '../../../../libs/alerts/kinds.js';
import { quoteFilterValue } from '../../../../libs/filter/index.js';
import type { FlowRecord } from '../../../../libs/flow/record.js';
import type { Flow } from '../../../../libs/traffic/flow.js';
import type { Host } from '../../../../libs/traffic/host.js';
import { hostTest, nameOf, trafficOf, type Finding } from './finding.js';

// What a single flow shows. One alert covers all such flows between two hosts.

const QUIET_SECONDS = 300;

/** The other risks are common on a healthy network, and rate as info. */
const RISK_LEVELS = new Map<string, Level>([
  ['Possible Exploit Attempt', 'error'],
  ['Clear-Text Credentials', 'warning'],
  ['TLS Cert Expired', 'warning'],
  ['TLS Cert Mismatch', 'warning'],
  ['Obsolete TLS (v1.1 or older)', 'warning'],
  ['Weak TLS Cipher', 'warning'],
  ['SMB Insecure Vers', 'warning'],
]);

function route({ client, server, host }: Flow): string {
  const asked = host !== null && host !== server.host.name && host !== server.host.ip ? `, for ${host}` : '';
  return `from ${nameOf(client.host)} to ${nameOf(server.host)}${server.port ? `, port ${server.port}` : ''}${asked}`;
}

export function riskFinding(flow: Flow, { first, last }: FlowRecord, risk: string): Finding {
  const [host, peer] = [flow.client.host, flow.server.host];
  return {
    type: 'flow-risk',
    level: RISK_LEVELS.get(risk) ?? 'info',
    cause: `${host.key} ${peer.key} ${risk}`,
    host,
    peer,
    risk,
    first,
    last,
    quiet: QUIET_SECONDS,
    describe: () => ({
      message: `${risk} in ${flow.l7} ${route(flow)}`,
      flowFilter: `${hostTest(host, 'client')} and ${hostTest(peer, 'server')} and risk = ${quoteFilterValue(risk)}`,
      traffic: trafficOf(flow, host),
    }),
  };
}

/** `host` is the listed end of the flow. */
export function listedHostFinding(flow: Flow, { first, last }: Flow | FlowRecord, host: Host): Finding {
  const peer = flow.client.host === host ? flow.server.host : flow.client.host;
  return {
    type: 'listed-host',
    level: 'warning',
    cause: `${host.key} ${peer.key}`,
    host,
    peer,
    first,
    last,
    quiet: QUIET_SECONDS,
    describe: () => ({
      message: `${host.key} is listed (${host.listing}): ${flow.application.name} ${route(flow)}`,
      flowFilter: `${hostTest(host)} and ${hostTest(peer)}`,
      traffic: trafficOf(flow, host),
    }),
  };
}

/** The name that the flow's client asked for is listed. Its look-up and its connections are one cause. */
export function listedNameFinding(flow: Flow, { first, last }: Flow | FlowRecord): Finding {
  const { host } = flow.client;
  const name = flow.host ?? '';
  return {
    type: 'listed-host',
    level: 'warning',
    cause: `${host.key} name ${name}`,
    host,
    first,
    last,
    quiet: QUIET_SECONDS,
    describe: () => ({
      message: `${nameOf(host)} asked for ${name}, which is listed (${flow.listing})`,
      flowFilter: `${hostTest(host, 'client')} and name = ${quoteFilterValue(name)}`,
      traffic: trafficOf(flow, host),
    }),
  };
}
