// Work on the office's own servers.
import { officeName, type Agent } from '../agent.js';
import { BUILD_SERVER, DATABASE, FILE_SERVER, PRINTERS } from '../devices.js';
import { ippMessage, postgresMessage, postgresStartup, smbNegotiate, sshKeyExchange } from '../packets/applications.js';
import { headerBlock, join, u32 } from '../packets/bytes.js';
import { CLOUD_SERVER } from '../sites.js';
import type { Script } from '../timeline.js';

export function* useFileServer(agent: Agent): Script {
  const { random } = agent;
  const connection = yield* agent.connect(FILE_SERVER, 445);
  yield* connection.say('client', smbNegotiate(random, false));
  yield* connection.say('server', smbNegotiate(random, true));
  for (let files = random.integer(1, 4); files > 0; files--) {
    yield* agent.exchange(connection, 240, 380);
    yield* connection.transfer(random.chance(0.7) ? 'server' : 'client', random.size(30e3, 3e6), 1.5e6);
    yield random.between(1, 12);
  }
  yield* connection.close();
}

export function* print(agent: Agent): Script {
  const printer = agent.random.pick(PRINTERS);
  const size = agent.random.size(80e3, 3e6);
  const headers = (body: number): string[] => ['Content-Type: application/ipp', `Content-Length: ${body}`];
  const [request, reply] = [ippMessage(false), ippMessage(true)];
  const start = ['POST /ipp/print HTTP/1.1', `Host: ${officeName(printer)}`, 'User-Agent: CUPS/2.4.2 IPP/2.0'];
  const connection = yield* agent.connect(printer, 80);
  yield* connection.say('client', join(headerBlock(...start, ...headers(request.length + size)), request));
  yield* connection.transfer('client', size, 600e3);
  yield* connection.say('server', join(headerBlock('HTTP/1.1 200 OK', ...headers(reply.length)), reply));
  yield* connection.close();
}

export function* useShell(agent: Agent): Script {
  const { random } = agent;
  const connection = yield* agent.connect(random.chance(0.6) ? BUILD_SERVER : CLOUD_SERVER, 22);
  yield* connection.say('client', join('SSH-2.0-OpenSSH_9.6\r\n'));
  yield* connection.say('server', join('SSH-2.0-OpenSSH_9.2p1 Debian-2+deb12u3\r\n'));
  yield* connection.say('client', sshKeyExchange(random));
  yield* connection.say('server', sshKeyExchange(random));
  for (let keys = random.integer(40, 400); keys > 0; keys--) {
    yield* agent.exchange(connection, 36, random.chance(0.1) ? random.size(200, 40e3) : 36);
    yield random.size(80, 4000) / 1000;
  }
  yield* connection.close();
}

export function* queryDatabase(agent: Agent): Script {
  const { random } = agent;
  const connection = yield* agent.connect(DATABASE, 5432);
  yield* connection.say('client', postgresStartup('app', 'tickets'));
  yield* connection.say('server', join(postgresMessage('R', join(u32(0))), postgresMessage('Z', join('I'))));
  for (let queries = random.integer(5, 40); queries > 0; queries--) {
    yield* connection.say('client', postgresMessage('Q', join('SELECT * FROM tickets WHERE open\0')));
    yield* connection.transfer('server', random.size(200, 30e3), 5e6);
    yield random.between(0.1, 3);
  }
  yield* connection.close();
}

/** The camera records to the file server when something moves. */
export function* record(agent: Agent): Script {
  const connection = yield* agent.connect(FILE_SERVER, 443);
  yield* connection.startTls(officeName(FILE_SERVER), ['http/1.1']);
  yield* connection.transfer('client', agent.random.size(1e6, 5e6), 90e3);
  yield* connection.close();
}
