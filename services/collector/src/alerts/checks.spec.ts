import { afterEach, describe, expect, it, vi } from 'vitest';
import { newSourceCounters } from '../../../../libs/flow/counters.js';
import { RecordKind, TcpFlag } from '../../../../libs/flow/record.js';
import { START, WatchBench } from '../../../../test/support/alerts.js';
import { batchOf, flowRecord } from '../../../../test/support/records.js';
import { MAX_OPEN_OF_A_KIND } from './alert-book.js';

afterEach(() => vi.useRealTimers());

const { SYN, ACK } = TcpFlag;
let nextPort = 0;

const record = (time, { client, ...fields } = {}) =>
  flowRecord({
    kind: RecordKind.UPDATE,
    first: time,
    last: time,
    client: { port: 1024 + (nextPort++ % 60_000), tcpFlags: SYN | ACK, ...client },
    ...fields,
  });
const syn = (time, client, server) =>
  record(time, { client: { tcpFlags: SYN, ...client }, server: { packets: 0, bytes: 0, ...server } });
const times = (count, make) => (time) => Array.from({ length: count }, (_, at) => make(time, at));
const risky = (time, client) => record(time, { client, details: { risks: ['TLS Cert Expired'] } });
const address = (number) => `11.${number >> 16}.${(number >> 8) & 255}.${number & 255}`;

describe('an alert', () => {
  const flood = times(30, (time) => record(time));

  it('opens once, stays open while its cause lasts, closes, and opens anew', async () => {
    const bench = new WatchBench().run(200, flood);
    expect(await bench.alerts()).toMatchObject([{ type: 'flow-flood', first: START, closed: null, value: 30 }]);
    expect(await bench.run(70).alerts()).toMatchObject([{ last: START + 200, closed: START + 260 }]);
    expect(await bench.run(12, flood).alerts()).toMatchObject([{ closed: START + 260 }, { closed: null }]);
  });

  it('goes on after a restart if its cause does, and closes if not', async () => {
    const restored = await new WatchBench().run(12, flood).alerts();
    const { id } = restored[0];
    expect(await new WatchBench({ at: 100, restored }).run(400, flood).alerts()).toMatchObject([{ id, closed: null }]);
    const [ended] = await new WatchBench({ at: 100, restored }).run(400).alerts();
    expect(ended).toMatchObject({ id, closed: expect.any(Number) });
  });

  it('keeps its id when its file is read again in other rounds', async () => {
    const read = (rounds, restored) => {
      const bench = new WatchBench({ type: 'file', restored });
      for (const round of rounds) {
        const records = round.map((offset) => risky(START + offset));
        bench.add(batchOf(records, { source: { type: 'file' }, time: START + 1000, done: round === rounds.at(-1) }));
      }
      return bench.alerts();
    };
    const before = await read([[9, 1], [2000]]);
    expect(before).toHaveLength(2);
    const ids = (await read([[1, 9], [2000]], before)).map(({ id }) => id);
    expect(ids).toEqual(before.map(({ id }) => id));
  });

  it('is kept for the next try when saving fails', async () => {
    const bench = new WatchBench().run(12, flood);
    await expect(bench.watch.book.save(() => Promise.reject(new Error('away')))).rejects.toThrow('away');
    expect(await bench.alerts()).toHaveLength(1);
  });

  it('is closed by a mute, and does not open under one', async () => {
    const bench = new WatchBench().run(12, flood);
    bench.configure({ mutes: [{ host: '10.0.0.0/24' }] });
    expect(await bench.run(20, flood).alerts()).toMatchObject([{ closed: START + 12 }]);
  });

  it('is dropped and counted when too many of its kind are open, which leaves room for other kinds', async () => {
    const bench = new WatchBench().run(
      1,
      times(MAX_OPEN_OF_A_KIND + 7, (time, at) => risky(time, { ip: address(at) })),
    );
    expect(await bench.run(12, flood).alerts()).toHaveLength(MAX_OPEN_OF_A_KIND + 1);
    expect(bench.watch.book.counts.dropped).toBe(7);
  });
});

describe('floods', () => {
  it('are not a short burst, nor a backlog that arrives at once', async () => {
    const bench = new WatchBench({ at: 1000 }).run(
      5,
      times(500, (time) => record(time)),
    );
    bench.run(
      12,
      times(1000, (time, at) => record(START + at, { client: { ip: '10.0.0.2' } })),
    );
    expect(await bench.alerts()).toEqual([]);
  });

  it('are not handshakes that a round catches halfway', async () => {
    let halfway = [];
    const bench = new WatchBench().run(8, (time) => {
      const finished = halfway.map(({ client: { ip, port } }) => record(time, { client: { ip, port } }));
      halfway = times(300, (time, at) => syn(time, { ip: address(at) }))(time);
      return [...finished, ...halfway];
    });
    expect(await bench.alerts()).toEqual([]);
  });

  it('from forged sources make one alert about the target, within bounded tables', async () => {
    let source = 0;
    const bench = new WatchBench({ preferences: { host_max_num_active_flows: 1e9 } }).run(
      7,
      times(20_000, (time) => syn(time, { ip: address(source++) })),
    );
    expect(await bench.alerts()).toMatchObject([{ type: 'syn-flood', host: { ip: '192.0.2.1' }, peer: null }]);
    const scan = times(60, (time, at) => syn(time, {}, { ip: '192.0.2.9', port: at + 1 }));
    expect((await bench.run(1, scan).run(2).alerts()).at(-1).type).toBe('port-scan');
  });

  it("count one flow's repeated SYNs in a file against ntopng's limit, for sender and target", async () => {
    const bench = new WatchBench({ type: 'file' });
    const repeats = { ...syn(START + 1, { packets: 90_000 }), last: START + 11 };
    bench.add(batchOf([repeats], { source: { type: 'file' }, done: true }));
    expect(await bench.alerts()).toMatchObject([
      { key: 'syn-flood to 192.0.2.1', first: START + 1, last: START + 11, value: 9000 },
      { key: 'syn-flood from 10.0.0.1', limit: 8192, closed: START + 11 },
    ]);
  });

  it('include too many active flows', async () => {
    const bench = new WatchBench({ preferences: { host_max_num_active_flows: 10 } });
    bench.run(
      1,
      times(11, (time, at) => record(time, { client: { ip: address(at) } })),
    );
    expect(await bench.alerts()).toMatchObject([{ type: 'flow-flood', host: { ip: '192.0.2.1' }, value: 11 }]);
  });

  it('are not read into sampled flows', async () => {
    const sample = (time) => ({ ...syn(time, { packets: 1000 }), details: { samplingRate: 1000 } });
    expect(await new WatchBench({ type: 'netflow' }).run(20, times(2, sample)).alerts()).toEqual([]);
  });
});

describe('scans', () => {
  const unanswered = (fields) => ({ ...fields, server: { packets: 0, bytes: 0, ...fields.server } });

  it.each([
    ['UDP ports', 'port-scan', (at) => unanswered({ proto: 17, client: { tcpFlags: 0 }, server: { port: at + 1 } })],
    [
      'ports with FIN',
      'port-scan',
      (at) => unanswered({ client: { tcpFlags: TcpFlag.FIN }, server: { port: at + 1 } }),
    ],
    [
      'hosts with ping',
      'host-scan',
      (at) =>
        unanswered({
          proto: 1,
          client: { tcpFlags: 0 },
          server: { ip: address(at) },
          details: { icmp: { type: 8, code: 0 } },
        }),
    ],
  ])('of %s are found', async (_, type, fieldsAt) => {
    const bench = new WatchBench()
      .run(
        1,
        times(120, (time, at) => record(time, fieldsAt(at))),
      )
      .run(2);
    expect(await bench.alerts()).toMatchObject([{ type, value: 120 }]);
  });

  it('are not connections that come about', async () => {
    const bench = new WatchBench()
      .run(
        1,
        times(200, (time, at) => record(time, { server: { port: at + 1 } })),
      )
      .run(2);
    expect(await bench.alerts()).toEqual([]);
  });
});

describe('thresholds', () => {
  // 300 bytes a second, of which the client sends 100.
  const steady = (time) => [record(time)];

  it('open when crossed, and close after a whole period within the limit', async () => {
    const bench = new WatchBench({ rules: [{ host: '10.0.0.1', value: 3000 }] });
    expect(await bench.run(10, steady).alerts()).toEqual([]);
    expect(await bench.run(170, steady).alerts()).toMatchObject([{ rule: 'rule0', value: 18_000, closed: null }]);
    expect(await bench.run(55).alerts()).toMatchObject([{ closed: null }]);
    expect(await bench.run(15).alerts()).toMatchObject([{ closed: expect.any(Number) }]);
  });

  it.each([
    [{ host: '192.0.2.1', metric: 'sent' }, 2000],
    [{ host: '192.0.2.1', metric: 'received' }, 1000],
    [{ filter: 'port 443', metric: 'sent' }, 1000],
    [{ filter: 'port 443', metric: 'flows', period: 'day' }, 10],
    [{ group: 'servers', metric: 'packets', period: 'hour' }, 30],
    [{ filter: 'port 80' }, undefined],
    [{ host: '10.0.0.1@7' }, undefined],
    [{ host: '10.0.0.1', metric: 'dns' }, undefined],
    [{ host: '10.0.0.1', interface: 3 }, undefined],
  ])('measure %o as %s', async (rule, value) => {
    const bench = new WatchBench({ rules: [{ ...rule, value: 1 }] });
    bench.target.model.population.hostAt('192.0.2.1', 0).groups = ['Servers'];
    expect((await bench.run(10, steady).alerts())[0]?.value).toBe(value);
  });

  it('report too little only after a period that was watched in full', async () => {
    const bench = new WatchBench({ at: 30, rules: [{ host: '10.0.0.9', operator: 'lt', value: 1 }] });
    expect(await bench.run(80, steady).alerts()).toEqual([]);
    expect(await bench.run(200, steady).alerts()).toMatchObject([{ host: { ip: '10.0.0.9' }, value: 0, closed: null }]);
  });

  it('keep their totals over a restart, and close with their rule', async () => {
    const rules = [{ host: '10.0.0.1', period: 'hour', value: 5000 }];
    const totals = new WatchBench({ rules }).run(10, steady).watch.thresholds.save();
    const bench = new WatchBench({ at: 20, rules, totals }).run(10, steady);
    expect(await bench.alerts()).toMatchObject([{ value: 6000, closed: null }]);
    bench.configure({});
    expect(await bench.alerts()).toMatchObject([{ closed: START + 30 }]);
  });

  it("leave a probe's backlog out of the current period", async () => {
    const bench = new WatchBench({ at: 600, rules: [{ host: '10.0.0.1', value: 30_000 }] });
    expect(
      await bench
        .run(
          1,
          times(600, (_, at) => record(START + at)),
        )
        .alerts(),
    ).toEqual([]);
  });
});

describe('sources', () => {
  it('raise an alert while silent', async () => {
    const bench = new WatchBench();
    const status = { endpoint: 'ipc://probe', probe: 'gateway', state: 'stale', lastHeard: START, clockSkew: 0 };
    bench.target.suppliers.push({ statuses: () => [status] });
    expect(await bench.run(29).alerts()).toEqual([]);
    expect(await bench.run(500).alerts()).toMatchObject([{ type: 'silent-probe', first: START, closed: null }]);
    status.state = 'live';
    expect(await bench.run(1).alerts()).toMatchObject([{ closed: START + 530 }]);
  });

  it('raise an alert when they drop a share of their packets', async () => {
    const dropping = (drops) => ({ counters: { ...newSourceCounters(), packets: 10_000 - drops, drops } });
    const bench = new WatchBench();
    expect(await bench.run(21, undefined, dropping(20)).alerts()).toEqual([]);
    expect(await bench.run(30, undefined, dropping(500)).alerts()).toMatchObject([{ type: 'capture-drops', value: 5 }]);
  });
});

describe('lists and devices', () => {
  it('report a listed host once for each peer, also if the listing comes after the flow', async () => {
    const bench = new WatchBench().run(1, (time) => [record(time)]);
    const { population } = bench.target.model;
    population.listHost(population.hostAt('192.0.2.1', 0), 'bad.txt');
    bench.run(3, (time) => [record(time, { client: { ip: '10.0.0.2' } })]);
    expect((await bench.alerts()).map(({ key }) => key).sort()).toEqual([
      'listed-host 192.0.2.1 10.0.0.1',
      'listed-host 192.0.2.1 10.0.0.2',
    ]);
  });

  it('report a listed name', async () => {
    const bench = new WatchBench().run(1, (time) => [record(time, { host: 'bad.example' })]);
    const { population } = bench.target.model;
    population.listFlow(population.flows.all[0], 'bad.txt');
    expect((await bench.alerts())[0].message).toBe('10.0.0.1 asked for bad.example, which is listed (bad.txt)');
  });

  it('report a device once', async () => {
    const bench = new WatchBench().run(3, (time) => [record(time, { client: { mac: 0x02_00_00_00_00_01 } })]);
    expect(await bench.alerts()).toMatchObject([
      { key: 'new-device 02:00:00:00:00:01', level: 'info', host: { ip: '10.0.0.1' }, closed: expect.any(Number) },
    ]);
  });
});
