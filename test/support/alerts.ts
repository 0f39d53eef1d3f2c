import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { vi } from 'vitest';
import { defaultCheckLimits } from '../../libs/alerts/kinds.js';
import { compileFlowFilter } from '../../libs/filter/index.js';
import { defaultOptions } from '../../libs/options/options.js';
import { defaultPreferences } from '../../libs/redis/preferences.js';
import { unixAddress } from '../../services/api/src/alerts/delivery/unix-datagram.js';
import { InterfaceWatch } from '../../services/collector/src/alerts/interface-watch.js';
import { LiveInterface } from '../../services/collector/src/interfaces/live-interface.js';
import { OFFICE_NETWORKS } from '../../services/probe/src/demo/devices.js';
import { Office } from '../../services/probe/src/demo/office.js';
import { Engine } from '../../services/probe/src/engine.js';
import { batchOf, SOURCE } from './records.js';

/** The start of a day in UTC, and so of every shorter period. */
export const START = 1_700_006_400;

const GEO = { country: () => null, asn: () => null, asName: () => null, location: () => null };
const FEED = { probe: 'test', site: null };
const RULE = { origin: 'wiretop', name: null, interface: null, host: null, group: null, filter: null, eachHost: false };
const RULE_TEST = { period: 'minute', metric: 'bytes', operator: 'gt', level: 'warning' };
const MUTE = { type: null, risk: null, host: null, peer: null, until: null };

/** An interface with its checks, on a faked wall clock: call `vi.useRealTimers` afterwards. */
export class WatchBench {
  /** By id, as last saved. */
  saved = new Map();

  constructor({ type = 'live', at = 0, restored = [], totals, ...settings } = {}) {
    vi.useFakeTimers({ toFake: ['Date'], now: (START + at) * 1000 });
    this.type = type;
    this.second = at;
    this.target = new LiveInterface(0, { name: 'eth0', endpoints: ['ipc://probe'] }, defaultOptions(), GEO);
    this.watch = new InterfaceWatch(this.target, totals);
    this.watch.restore(restored, this.settingsOf(settings).rules);
    this.configure(settings);
  }

  settingsOf({ rules = [], mutes = [], limits }) {
    return {
      rules: rules.map((rule, at) => ({ id: `rule${at}`, ...RULE, ...RULE_TEST, ...rule })),
      mutes: mutes.map((mute) => ({ ...MUTE, ...mute })),
      limits: { ...defaultCheckLimits(), ...limits },
    };
  }

  configure({ preferences, ...settings }) {
    this.watch.configure(this.settingsOf(settings), { ...defaultPreferences(), ...preferences });
  }

  add(batch) {
    this.target.add(batch, FEED, 0);
  }

  tick() {
    vi.setSystemTime((START + ++this.second) * 1000);
    this.watch.tick();
  }

  /** Lets seconds pass. `recordsAt(time)` gives the traffic of each. */
  run(seconds, recordsAt = () => [], report = {}) {
    for (let count = 0; count < seconds; count++) {
      const time = START + this.second + 0.5;
      this.add(batchOf(recordsAt(time), { source: { type: this.type }, time, ...report }));
      this.tick();
    }
    return this;
  }

  async alerts() {
    await this.watch.book.save(async (changes) => {
      for (const { alert } of changes) this.saved.set(alert.id, structuredClone(alert));
    });
    return [...this.saved.values()];
  }
}

/** The demo's office through the probe's engine and the checks, as a live source (`demo`) or a `file`. */
export async function watchedOffice(type, seconds, { seed, incidents, ...settings } = {}) {
  const bench = new WatchBench({ type, ...settings });
  const flows = [];
  bench.target.model.population.observers.push({ flowUpdated: (flow, _, isNew) => isNew && flows.push(flow) });
  const engine = new Engine({
    options: defaultOptions(),
    source: { ...SOURCE, type, networks: OFFICE_NETWORKS },
    notice() {},
    emit: (batch) => bench.add(batch),
  });
  const office = new Office({ start: START, seed, incidents }, (bytes, length, time) =>
    engine.packet(1, bytes, 0, length, length, time),
  );
  for (let second = 1; second <= seconds; second++) {
    office.advanceTo(START + second);
    if (type === 'file') continue;
    engine.advance(START + second);
    engine.flush();
    bench.tick();
    bench.target.tick({ flow: 60, localHost: 300, remoteHost: 60 });
  }
  engine.finish(type === 'file');
  const linkedFlows = ({ flowFilter }) => flows.filter(compileFlowFilter(flowFilter)).length;
  return { alerts: await bench.alerts(), flows: flows.length, linkedFlows };
}

/** A webhook on loopback. It answers with the next of `statuses`, and with 200 when they have run out. */
export async function startWebhook(statuses = []) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const [body, status] = [await text(request), statuses.shift() ?? 200];
    requests.push({ path: request.url, headers: request.headers, body, json: JSON.parse(body), status });
    response.writeHead(status, { location: '/elsewhere' }).end();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { requests, url: `http://127.0.0.1:${server.address().port}`, stop: () => server.close() };
}

/** A datagram socket at `path`, as a syslog daemon has. `lines()` gives all that it has received. */
export function startLocalSyslog(path) {
  const libc = createRequire(import.meta.url)('koffi').load(null);
  const [AF_UNIX, SOCK_DGRAM, MSG_DONTWAIT] = [1, 2, 0x40];
  const fd = libc.func('int socket(int, int, int)')(AF_UNIX, SOCK_DGRAM, 0);
  const address = unixAddress(path);
  if (libc.func('int bind(int, void *, uint)')(fd, address, address.length) !== 0)
    throw new Error(`cannot bind ${path}`);
  const receive = libc.func('long recv(int, void *, size_t, int)');
  const [buffer, received] = [Buffer.alloc(8192), []];
  const lines = () => {
    for (let size; (size = receive(fd, buffer, buffer.length, MSG_DONTWAIT)) > 0;) {
      received.push(buffer.toString('utf8', 0, size));
    }
    return received;
  };
  const reader = setInterval(lines, 50);
  const stop = () => {
    clearInterval(reader);
    libc.func('int close(int)')(fd);
  };
  return { lines, stop };
}
