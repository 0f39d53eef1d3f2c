import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { connect, type NetConnectOpts } from 'node:net';
import { hostname } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import { codeOf } from '../../../../../libs/runtime/errors.js';
import { lineOf, SEND_LIMIT_MS, type Message } from './message.js';
import { sendUnixDatagram } from './unix-datagram.js';

const DAEMON_FACILITY = 3;
/** As ntopng maps its levels: LOG_INFO, LOG_WARNING, LOG_ALERT. */
const SEVERITIES = { info: 6, warning: 4, error: 1 };
const DEFAULT_PORT = 514;
/** A local socket may hold as few as ten messages, so a burst waits for the daemon to read. */
const FULL_PAUSE_MS = 20;
const FULL_LIMIT_MS = 2000;

function priorityOf({ event, alert }: Message): string {
  return `<${8 * DAEMON_FACILITY + SEVERITIES[event === 'closed' ? 'info' : alert.level]}>`;
}

const textOf = (message: Message): string => `${lineOf(message)} (alert ${message.alert.id})`;

async function sendOnStream(address: NetConnectOpts, text: string): Promise<void> {
  const socket = connect(address).resume();
  socket.setTimeout(SEND_LIMIT_MS, () => socket.destroy(new Error(`no answer in ${SEND_LIMIT_MS / 1000} s`)));
  // An error after the message has left is of no interest.
  socket.on('error', () => {}).end(text);
  await once(socket, 'finish');
  socket.destroy();
}

async function sendDatagram(host: string, port: number, text: string): Promise<void> {
  const { address, family } = await lookup(host);
  const socket = createSocket(family === 6 ? 'udp6' : 'udp4');
  await new Promise<void>((resolve, reject) => {
    socket.on('error', reject).send(text, port, address, (error) => (error ? reject(error) : resolve()));
  }).finally(() => socket.close());
}

/** RFC 5424, by UDP (RFC 5426) or a line at a time by TCP (RFC 6587). */
export function sendToSyslogServer(url: URL, message: Message): Promise<void> {
  const header = `${priorityOf(message)}1 ${new Date().toISOString()} ${hostname()} wiretop ${process.pid}`;
  const text = `${header} ${message.alert.type} - ${textOf(message)}`;
  const [host, port] = [url.hostname.replace(/^\[|\]$/g, ''), Number(url.port) || DEFAULT_PORT];
  return url.protocol === 'udp:' ? sendDatagram(host, port, text) : sendOnStream({ host, port }, `${text}\n`);
}

/** The daemon adds the time and the machine's name. */
export async function sendToLocalSyslog(path: string, message: Message): Promise<void> {
  const text = `${priorityOf(message)}wiretop[${process.pid}]: ${textOf(message)}`;
  for (let waited = 0; ; waited += FULL_PAUSE_MS) {
    try {
      return sendUnixDatagram(path, text);
    } catch (error) {
      if (codeOf(error) === 'EPROTOTYPE') return sendOnStream({ path }, `${text}\n`);
      if (codeOf(error) !== 'EAGAIN' || waited >= FULL_LIMIT_MS) throw error;
      await delay(FULL_PAUSE_MS);
    }
  }
}
