// Trouble that the office never has unless it is staged.
import { Agent, remote } from './agent.js';
import { TcpConnection } from './connections.js';
import { DEVICES, FILE_SERVER, INTRANET, type Device } from './devices.js';
import type { Network } from './network.js';
import { socket } from './packets/frames.js';
import { httpGet } from './scripts/web.js';
import { CLOUD_SERVER } from './sites.js';
import type { Script } from './timeline.js';

export interface Incident {
  kind: keyof typeof INCIDENTS;
  /** Seconds from the start of the traffic. */
  after: number;
  /** How long it lasts; 20 by default. */
  seconds?: number;
  /** Attempts a second; each kind has a default. */
  rate?: number;
}

/** The device behind every incident but the SYN flood. */
export const CULPRIT = DEVICES.find(({ name }) => name === 'qa-desktop') as Device;
/** The source of the SYN flood, in a range reserved for documentation. */
export const FLOODER = '203.0.113.66';

function* tryPort({ network, device }: Agent, attempt: number): Script {
  const target = socket(FILE_SERVER.v4, 1 + (attempt % 65_535));
  yield* new TcpConnection(network, network.ephemeral(device.v4), target).refused();
}

function* tryHost({ network, device }: Agent, attempt: number): Script {
  const host = remote(`192.168.${20 + (Math.floor(attempt / 254) % 200)}.${1 + (attempt % 254)}`);
  yield* new TcpConnection(network, network.ephemeral(device.v4), socket(host, 445)).knock();
}

function* sendSyn({ network }: Agent): Script {
  yield* new TcpConnection(network, network.ephemeral(remote(FLOODER)), socket(INTRANET.v4, 80)).knock();
}

function* connectAndLeave(agent: Agent): Script {
  yield* (yield* agent.connect(INTRANET, 80)).close();
}

function logInWithoutTls(agent: Agent): Script {
  return httpGet(agent, INTRANET, '/admin', 900, `Authorization: Basic ${btoa('demo:demo')}`);
}

function* upload(agent: Agent): Script {
  const connection = yield* agent.connectSecurely(CLOUD_SERVER);
  yield* connection.transfer('client', 10e6, 10e6);
  yield* connection.close();
}

const INCIDENTS = {
  /** The culprit tries the file server's ports in turn. */
  'port-scan': { rate: 100, attempt: tryPort },
  /** The culprit tries port 445 on hosts that do not answer. */
  'host-scan': { rate: 50, attempt: tryHost },
  /** A remote host sends the intranet server SYNs that get no answer. */
  'syn-flood': { rate: 500, attempt: sendSyn },
  /** The culprit opens and closes connections to the intranet server. */
  'flow-flood': { rate: 200, attempt: connectAndLeave },
  'clear-text-login': { rate: 0.1, attempt: logInWithoutTls },
  /** Each attempt sends 10 MB out of the office. */
  'big-upload': { rate: 1, attempt: upload },
};

export function* stage(network: Network, { kind, seconds = 20, rate = INCIDENTS[kind].rate }: Incident): Script {
  const agent = new Agent(network, CULPRIT);
  for (let attempt = 0; attempt < seconds * rate; attempt++) {
    network.timeline.start(INCIDENTS[kind].attempt(agent, attempt));
    yield 1 / rate;
  }
}
