// The `interface` class, the JSON endpoints and the examples, on captures whose contents are known.
import { readdirSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { installPath } from '../../libs/runtime/install.js';
import { withPassword } from '../support/api.js';
import { ScriptsDir } from '../support/lua.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { startSystem } from '../support/system.js';
import { until } from '../support/wait.js';

const [CLIENT, SERVER] = ['10.1.1.10', '192.0.2.80'];
const scripts = new ScriptsDir();
const office = writeOfficeCapture(20);
let system, admin;
const value = (statements, query?) => scripts.value(admin, statements, query);
const json = async (path, send = admin) => JSON.parse((await send(`/lua/${path}`)).text);

beforeAll(async () => {
  const files = [...['plain', 'vlan'].map((name) => installPath(`test/fixtures/edge/${name}.pcap`)), office.path];
  system = await startSystem([...files.flatMap((file) => ['-i', file]), '-2', scripts.path]);
  admin = withPassword(system.url);
  await until(
    'the files',
    async () => (await system.json('/api/v1/interfaces')).filter((each) => each.done).length === 3,
  );
});
afterAll(() => system?.stop());

describe('interface', () => {
  it('is selected by ifname, by name in both spellings, and by id', async () => {
    const seen = await value(
      `local seen = {ifname, interface.getStats().name}
      interface.find("office.pcap") seen[3] = interface.getStats().stats_bytes
      interface.select("plain.pcap") seen[4] = interface.getStats().name
      seen[5] = interface.setActiveInterfaceId(interface.name2id("vlan.pcap"))
      seen[6] = interface.getIfNames()
      return seen`,
      '?ifname=vlan.pcap',
    );
    expect(seen.slice(0, 5)).toEqual(['vlan.pcap', 'vlan.pcap', office.bytes, 'plain.pcap', 'vlan.pcap']);
    expect(Object.keys(seen[5])).toEqual(['0', '1', '2']);
  });

  it('gives totals', async () => {
    expect(await value('return interface.getStats()', '?ifname=plain.pcap')).toMatchObject({
      ...{ type: 'pcap dump', stats_packets: 7, stats_bytes: 1372, stats_flows: 1, stats_hosts: 2, iface_vlan: false },
      'stats.IPv4_bytes': 1372,
      ndpi: { HTTP: { 'bytes.sent': 0, 'bytes.rcvd': 1372, 'packets.rcvd': 7 } },
      localstats: { bytes: { local2remote: 270, remote2local: 1102 } },
    });
  });

  it('gives hosts, brief, detailed and in full', async () => {
    const [brief, detailed, full, tcp, missing] = await value(
      `return {interface.getHosts(), interface.getHostsInfo(), interface.getHostInfo("${CLIENT}"),
        interface.getHostsInfo()["${SERVER}"]["tcp.bytes.sent"],
        interface.getHostInfo("10.9.9.9") or interface.getHostInfo({}) or interface.getHostInfo("") or "none"}`,
      '?ifname=plain.pcap',
    );
    const basics = { ip: CLIENT, localhost: true, privatehost: true, 'bytes.sent': 270, 'seen.first': 1700000000 };
    const more = { ...basics, 'pkts.sent': 4, 'packets.sent': 4, 'tcp.pkts.rcvd': 3, 'udp.bytes.sent': 0 };
    expect(brief[CLIENT]).toMatchObject(basics);
    expect(detailed[CLIENT]).toMatchObject(more);
    expect(full).toMatchObject({
      ...more,
      ndpi: { HTTP: { 'bytes.rcvd': 1102 } },
      contacts: { client: { [SERVER]: 1 } },
    });
    expect(Object.values(full['pktStats.sent']).reduce((a, b) => a + b)).toBe(4);
    expect([tcp, missing]).toEqual([1102, 'none']);
  });

  it('gives flows, peers and applications', async () => {
    const [flow, peers, stats, counts, others] = await value(
      `local key = next(interface.getFlowsInfo("${SERVER}"))
      return {interface.findFlowByKey(key), interface.getFlowPeers(), interface.getNdpiStats(),
        interface.getNdpiFlowsCount(), interface.findPidFlows(1)}`,
      '?ifname=plain.pcap',
    );
    expect(flow).toMatchObject({ 'cli.ip': CLIENT, 'srv.port': 8088, 'proto.l4': 'TCP', 'proto.ndpi': 'HTTP' });
    expect(flow).toMatchObject({ bytes: 1372, 'cli2srv.bytes': 270, 'srv2cli.packets': 3 });
    expect(peers).toEqual({ [`${CLIENT} ${SERVER}`]: expect.objectContaining({ sent: 270, rcvd: 1102 }) });
    expect(stats.ndpi.HTTP).toMatchObject({ 'bytes.sent': 270, 'packets.rcvd': 3 });
    expect([counts, others]).toEqual([{ HTTP: 1 }, {}]);
  });

  it('gives rows that a script may read, change and walk', async () => {
    const seen = await value(
      `local _, flow = next(interface.getFlowsInfo())
      local before = {flow.bytes, flow.constructor == nil, flow["proto.l4"]}
      flow.bytes, flow.packets, flow.mine = 1, nil, 2
      return {before, flow.bytes, flow.packets == nil, flow.mine, flow["srv.port"]}`,
      '?ifname=plain.pcap',
    );
    expect(seen).toEqual([[1372, true, 'TCP'], 1, true, 2, 8088]);
  });

  it('keys hosts on a VLAN by address@vlan', async () => {
    const [key, vlan, flows] = await value(
      `local key, host = next(interface.getHosts())
      return {key, interface.getHostInfo(host.ip, host.vlan).vlan, table.len(interface.getFlowsInfo(key))}`,
      '?ifname=vlan.pcap',
    );
    expect([key.split('@')[1], flows]).toEqual([String(vlan), 1]);
  });

  it('pages, sorts and filters on the server', async () => {
    const expected = await system.json('/api/v1/interfaces/office.pcap/flows?filter=udp&limit=3&offset=1');
    const [flows, total, problem, top] = await value(
      `local flows, total = interface.getFlowsPage({filter = "udp", limit = 3, offset = 1})
      require "top_talkers"
      return {flows, total, select(2, interface.getHostsPage({filter = "("})), topTalkers(2)}`,
      '?ifname=office.pcap',
    );
    expect([flows.map((flow) => flow.key), total]).toEqual([expected.items.map((flow) => flow.id), expected.total]);
    expect(problem).toEqual(expect.any(String));
    expect(top.senders[0].value).toBeGreaterThanOrEqual(top.senders[1].value);
  });

  it("shows a user only their networks' traffic", async () => {
    await admin('/api/v1/users', { json: { name: 'narrow', password: 'secret', allowedNetworks: [`${SERVER}/32`] } });
    const narrow = withPassword(system.url, 'narrow', 'secret');
    const seen = await scripts.value(
      narrow,
      `return {interface.getHosts(), interface.getHostInfo("${CLIENT}") or "none", interface.findHost("10.1")}`,
      '?ifname=plain.pcap',
    );
    expect([Object.keys(seen[0]), seen[1], seen[2]]).toEqual([[SERVER], 'none', {}]);
    expect((await json('get_flows_data.lua?ifname=office.pcap', narrow)).totalRows).toBe(0);
    expect(await json('do_export_data.lua?ifname=office.pcap', narrow)).toEqual([]);
  });
});

describe('JSON endpoints', () => {
  it('network_load', async () => {
    const answer = await admin('/lua/network_load.lua?ifname=plain.pcap');
    expect(answer.headers['content-type']).toContain('text/html');
    expect(JSON.parse(answer.text)).toMatchObject({
      ...{ ifname: 'plain.pcap', packets: 7, bytes: 1372, drops: 0, num_flows: 1, num_hosts: 2, hosts_pctg: 1 },
      uptime: expect.stringMatching(/^ .*sec|min/),
    });
    expect(await json('network_load.lua?ifname=all')).toHaveLength(3);
  });

  it('host_get_json, do_export_data and host_stats', async () => {
    const host = await json(`host_get_json.lua?ifname=plain.pcap&host=${CLIENT}`);
    expect(host).toMatchObject({
      ip: { ipVersion: 4, localHost: true, ip: CLIENT },
      sent: { packets: 4, bytes: 270 },
      tcp_rcvd: { packets: 3, bytes: 1102 },
      ndpiStats: { HTTP: { bytes: { sent: 270, rcvd: 1102 } } },
      contacts: { client: { [SERVER]: '1' }, server: {} },
    });
    expect(await json(`do_export_data.lua?ifname=plain.pcap&hostIP=${CLIENT}`)).toEqual(host);
    expect(await json('do_export_data.lua?ifname=plain.pcap&hostIP=10.9.9.9')).toEqual({});
    const { total } = await system.json('/api/v1/interfaces/office.pcap/hosts');
    expect(await json('do_export_data.lua?ifname=office.pcap')).toHaveLength(total);
    expect(await json(`host_stats.lua?ifname=plain.pcap&host=${CLIENT}`)).toMatchObject({ 'bytes.rcvd': 1102 });
    for (const query of ['', '?host=', '?host=<b>']) {
      expect(await admin(`/lua/host_get_json.lua${query}`)).toMatchObject({
        status: 200,
        text: expect.not.stringContaining('<b>'),
      });
    }
  });

  it('find_host', async () => {
    expect(await json('find_host.lua?ifname=plain.pcap&query=2.80')).toEqual({
      interface: 'plain.pcap',
      results: [SERVER],
    });
    expect((await json('find_host.lua')).results).toEqual([]);
  });

  it('get_hosts_data', async () => {
    await admin(`/api/v1/host-labels/${CLIENT}`, { method: 'PUT', json: { label: '<i>x' } });
    const page = await until('the label', async () => {
      const answer = await json('get_hosts_data.lua?ifname=plain.pcap&mode=local');
      return answer.data[0].column_name === '&lt;i&gt;x' && answer;
    });
    expect(page).toMatchObject({ currentPage: 1, perPage: 10, totalRows: 1, sort: [['column_', 'desc']] });
    expect(page.data[0]).toMatchObject({ key: '10__1__1__10', column_traffic: '1.34 KB' });
    const all = await json('get_hosts_data.lua?ifname=office.pcap&all=1');
    expect(all.data).toHaveLength(all.totalRows);
    for (const [query, rows] of Object.entries({
      'protocol=7': 2,
      'protocol=DNS': 0,
      'net=192.0.2.0/24': 1,
      'vlan=5': 0,
    })) {
      expect([query, (await json(`get_hosts_data.lua?ifname=plain.pcap&${query}`)).totalRows]).toEqual([query, rows]);
    }
  });

  it('get_flows_data, which remembers size and order', async () => {
    const { items, total } = await system.json('/api/v1/interfaces/office.pcap/flows?sort=bytes&limit=3&offset=3');
    await json('get_flows_data.lua?ifname=office.pcap&perPage=3&sortColumn=column_bytes&sortOrder=asc');
    const page = await json('get_flows_data.lua?ifname=office.pcap&currentPage=2');
    expect(page).toMatchObject({ currentPage: 2, perPage: 3, totalRows: total, sort: [['column_bytes', 'asc']] });
    expect(page.data.map((row) => row.key)).toEqual(items.map((flow) => String(flow.id)));
    const counts = {
      ...{ [`host=${CLIENT}`]: 1, [`hosts=${CLIENT},${SERVER}`]: 1, [`hosts=${CLIENT},10.0.0.9`]: 0, 'port=8088': 1 },
      ...{
        'application=DNS': 0,
        'aggregation=l4proto&key=TCP': 1,
        'application=%22)': 0,
        'perPage=x&currentPage=-1': 1,
      },
    };
    for (const [query, rows] of Object.entries(counts)) {
      expect([query, (await json(`get_flows_data.lua?ifname=plain.pcap&${query}`)).totalRows]).toEqual([query, rows]);
    }
    expect((await admin('/lua/get_flows_data.lua?port=none-such')).status).toBe(400);
  });
});

describe('examples', () => {
  const SHOWN = {
    'applications_json.lua': /^\[\{"name":"HTTP","bytes":1372\}\]$/,
    'hello_world.lua': /^<!doctype html>.*Hello, admin.*1\.34 KB in 7 Pkts.*<\/html>/s,
    'top_hosts.lua': /2 of 2.*: 1\.34 KB/s,
  };

  it.each(readdirSync(installPath('services/gui/scripts/lua/examples')))('%s', async (name) => {
    expect((await admin(`/lua/examples/${name}?ifname=plain.pcap`)).text).toMatch(SHOWN[name] ?? 'a pattern in SHOWN');
  });
});
