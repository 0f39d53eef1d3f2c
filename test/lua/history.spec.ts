// Scripts on the historian's flows and series.
import { afterAll, beforeAll, expect, it } from 'vitest';
import { installPath } from '../../libs/runtime/install.js';
import { withPassword } from '../support/api.js';
import { ScriptsDir } from '../support/lua.js';
import { startSystem } from '../support/system.js';
import { until } from '../support/wait.js';

/** The 5-minute period that holds the capture, and its file. */
const [FROM, TO, FILE] = [1_699_999_800, 1_700_000_100, '/0/flows/2023/11/14/22/10.sqlite'];
const scripts = new ScriptsDir();
let system, admin, narrow;
const value = (statements) => scripts.value(admin, statements);
const json = async (path, send = admin) => JSON.parse((await send(`/lua/${path}`)).text);
const loaded = (to) =>
  until('the load', async () => {
    const { load } = await system.json('/api/v1/interfaces/Historical');
    return load.state === 'loaded' && load.to === to;
  });

beforeAll(async () => {
  system = await startSystem(['-i', installPath('test/fixtures/edge/plain.pcap'), '-F', '-2', scripts.path]);
  admin = withPassword(system.url);
  await admin('/api/v1/users', { json: { name: 'narrow', password: 'secret', allowedNetworks: ['10.2.0.0/16'] } });
  narrow = withPassword(system.url, 'narrow', 'secret');
  await system.interfaceWhere(({ type }) => type === 'historical');
  await until('history', async () => (await system.json('/api/v1/history/flows?interface=0')).bytes === 1372);
});
afterAll(() => system?.stop());

it('loads an interval into Historical, for administrators', async () => {
  const path = `config_historical_interface.lua?id=plain.pcap&from=${FROM}&to=${TO + 300}`;
  expect([await json(path, narrow), await json('config_historical_interface.lua?id=none')]).toEqual(
    Array(2).fill({ result: '-1' }),
  );
  expect(await json(path)).toEqual({ result: '0' });
  await loaded(TO + 300);
  expect(await json('network_load.lua?ifname=Historical')).toMatchObject({
    ...{ bytes: 1372, on_load: false, success_file: 1, success_pctg: 50, file_error: 1 },
    ...{ historical_if_name: 'plain.pcap', historical_tot_files: '2' },
  });
  const seen = await value(`local status = interface.getHistorical()
    interface.find(status.name)
    interface.setHistorical(5, 6, 0)
    return {status, interface.isHistoricalInterface(status.id), interface.isHistoricalInterface(0),
      interface.getStats().type, interface.getHostInfo("10.1.1.10")["bytes.sent"], interface.getHistorical().to_epoch}`);
  expect(seen).toMatchObject([
    { interface_name: 'plain.pcap', from_epoch: FROM, num_files: 2 },
    true,
    false,
    'sqlite',
    270,
    6,
  ]);
});

it('loads one file', async () => {
  const results = await value(`return {interface.loadHistoricalFile(dirs.workingdir .. "/other.sqlite"),
    interface.loadHistoricalFile(dirs.workingdir .. "${FILE.replace('2023', '2022')}"),
    interface.loadHistoricalFile(dirs.workingdir .. "${FILE}", true)}`);
  expect(results).toEqual([-1, 0, 1]);
  await loaded(TO);
});

it('reads flow files with execQuery, unless the user is held to some networks', async () => {
  const source = `return ntop.execQuery(dirs.workingdir .. "${FILE}", "SELECT count(*) AS n FROM flows") or "refused"`;
  expect([await value(source), await scripts.value(narrow, source)]).toEqual([[{ n: '1' }], 'refused']);
});

it("fetches the historian's series by their RRD paths", async () => {
  const fetchOf = (name) =>
    `return {ntop.rrd_fetch(dirs.workingdir .. "/0/rrd/${name}.rrd", "AVERAGE", ${FROM}, ${TO})}`;
  const bytes = await until('the series', async () => {
    const [, step, names, rows] = await value(fetchOf('bytes'));
    const total = rows.reduce((sum, [rate]) => sum + rate * step, 0);
    return total > 0 && { names, total };
  });
  expect(bytes).toEqual({ names: ['bytes'], total: expect.closeTo(1372) });
  for (const name of ['10.1.1.10/bytes', '10/1/1/10/tcp', '10.1.1.10/HTTP']) {
    const [, , names, rows] = await value(fetchOf(name));
    const [sent, received] = rows.find(([rate]) => rate > 0);
    expect([names, sent / received]).toEqual([['sent', 'rcvd'], expect.closeTo(270 / 1102)]);
  }
  await expect(scripts.value(narrow, fetchOf('10.1.1.10/bytes'))).rejects.toThrow('500');
  const seen = await value(`local dir = dirs.workingdir .. "/0/rrd/"
    ntop.rrd_update(dir .. "bytes.rrd", "N:1")
    return {ntop.exists(dir .. "bytes.rrd"), ntop.exists(dir .. "HTTP.rrd"), ntop.exists(dir .. "mine.rrd"),
      (pcall(ntop.rrd_fetch, dir .. "mine.rrd", "AVERAGE", "now-1h", "now"))}`);
  expect(seen).toEqual([true, true, false, false]);
});
