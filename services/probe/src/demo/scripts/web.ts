// What devices do over HTTP, TLS and QUIC.
import { officeName, type Agent } from '../agent.js';
import { INTRANET, type Device } from '../devices.js';
import { headerBlock } from '../packets/bytes.js';
import { BACKUP, CHAT, MAIL, MUSIC, ONLINE_CHECKS, UPDATE_SITES, VIDEO_SITES, type Site } from '../sites.js';
import type { Script } from '../timeline.js';

const INTRANET_PAGES = ['/', '/wiki/onboarding', '/wiki/holidays', '/rooms', '/lunch', '/tickets?state=open'];
const SEGMENT_SECONDS = 2;

export function* browse(agent: Agent, sites: readonly Site[]): Script {
  const { random } = agent;
  const connection = yield* agent.connectSecurely(random.favourite(sites));
  for (let requests = random.integer(1, 7); requests > 0; requests--) {
    yield* agent.exchange(connection, random.size(300, 4000), random.size(2000, 300e3));
    yield Math.min(random.wait(4), 20);
  }
  yield* connection.close();
}

export function* httpGet(agent: Agent, to: Site | Device, path: string, size: number, ...headers: string[]): Script {
  const host = 'role' in to ? officeName(to) : to.host;
  const agentLine = `User-Agent: ${agent.device.system.userAgent}`;
  const connection = yield* agent.connect(to, 80);
  yield* connection.say('client', headerBlock(`GET ${path} HTTP/1.1`, `Host: ${host}`, agentLine, ...headers));
  yield* connection.say('server', headerBlock('HTTP/1.1 200 OK', 'Content-Type: text/html', `Content-Length: ${size}`));
  yield* connection.transfer('server', size, 2e6);
  yield* connection.close();
}

export function readIntranet(agent: Agent): Script {
  return httpGet(agent, INTRANET, agent.random.pick(INTRANET_PAGES), agent.random.size(4000, 120e3));
}

export function* checkOnline(agent: Agent): Script {
  const [host, path] = agent.device.system.onlineCheck;
  const site = ONLINE_CHECKS.get(host);
  if (site) yield* httpGet(agent, site, path, 69);
}

export function* checkMail(agent: Agent): Script {
  const connection = yield* agent.connect(MAIL, 993);
  yield* connection.startTls(MAIL.host, ['imap']);
  yield* agent.exchange(connection, 180, 900);
  yield* agent.exchange(connection, 120, agent.random.size(600, 900e3));
  yield* connection.close();
}

/** A connection that stays open and says little. */
export function* chat(agent: Agent): Script {
  const { random } = agent;
  const connection = yield* agent.connectSecurely(CHAT);
  for (let messages = random.integer(40, 120); messages > 0; messages--) {
    yield* agent.exchange(connection, random.size(60, 600), random.size(60, 3000));
    yield random.between(2, 20);
  }
  yield* connection.close();
}

/** Fetches a segment at a time, as players do. `rate` is the media's bytes a second. */
function* stream(agent: Agent, site: Site, rate: number, seconds: number): Script {
  const { random } = agent;
  const connection = yield* agent.connectSecurely(site);
  for (let played = 0; played < seconds; played += SEGMENT_SECONDS) {
    yield* connection.transfer('client', random.integer(400, 900), rate);
    yield* connection.transfer('server', Math.round(rate * SEGMENT_SECONDS * random.between(0.7, 1.3)), rate * 1.25);
    yield SEGMENT_SECONDS * 0.2;
  }
  yield* connection.close();
}

export function watchVideo(agent: Agent): Script {
  const { random } = agent;
  return stream(agent, random.favourite(VIDEO_SITES), random.between(120e3, 320e3), random.between(40, 240));
}

export function playMusic(agent: Agent): Script {
  return stream(agent, MUSIC, 30e3, agent.random.between(150, 300));
}

function* moveFile(agent: Agent, site: Site, from: 'client' | 'server'): Script {
  const { random } = agent;
  const connection = yield* agent.connectSecurely(site);
  yield* agent.exchange(connection, 700, 400);
  yield* connection.transfer(from, random.size(6e6, 40e6), random.between(0.6e6, 1.8e6));
  yield* connection.close();
}

export function downloadUpdate(agent: Agent): Script {
  return moveFile(agent, agent.random.pick(UPDATE_SITES), 'server');
}

export function backUp(agent: Agent): Script {
  return moveFile(agent, BACKUP, 'client');
}
