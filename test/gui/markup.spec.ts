import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { station } from '../../services/probe/src/demo/packets/frames.js';
import { dhcpAck, dhcpRequest, dnsAnswer, dnsQuery } from '../../services/probe/src/demo/packets/names.js';
import { clientHello, RecordType, tlsRecord } from '../../services/probe/src/demo/packets/tls.js';
import { Random } from '../../services/probe/src/demo/random.js';
import { CHROMIUM, launchBrowser, logIn, visit } from '../support/browser.js';
import { scratchDir } from '../support/cli.js';
import { bytes, ethernet, ipv4, pcapFile, START, tcp, udp } from '../support/frames.js';
import { startSystem } from '../support/system.js';
import { nextUpdate, PAGES, pageUrl, subjectsOf } from './site.js';

// Each name would end a quoted attribute and then open an element, which no page has.
const marked = (source) => `"'><xmp>${source}`;
const LAPTOP = station('02:00:00:00:00:01', '10.0.0.5');
const ROUTER = station('02:00:00:00:00:02', '10.0.0.1');

function captureWithMarkup() {
  const out = (to, proto, payload) => ethernet(0x0800, ipv4(proto, payload, { from: '10.0.0.5', to }));
  const back = (payload) => ethernet(0x0800, ipv4(17, payload, { from: '10.0.0.1', to: '10.0.0.5' }));
  const request = `GET /${marked('url')} HTTP/1.1\r\nHost: ${marked('host')}\r\nUser-Agent: ${marked('agent')}\r\n\r\n`;
  const hello = tlsRecord(RecordType.HANDSHAKE, clientHello(new Random(1), marked('sni'), ['h2']));
  const frames = [
    out('10.0.0.1', 17, udp(68, 67, dhcpRequest(1, LAPTOP, marked('dhcp'), marked('vendor')))),
    back(udp(67, 68, dhcpAck(1, LAPTOP, ROUTER))),
    out('10.0.0.1', 17, udp(40000, 53, dnsQuery(2, marked('dns')))),
    back(udp(53, 40000, dnsAnswer(2, marked('dns'), Uint8Array.of(192, 0, 2, 1)))),
    out('192.0.2.1', 17, udp(40001, 9999, Buffer.from('named by the answer above'))),
    out('192.0.2.2', 6, bytes(tcp(40002, 443), hello)),
    out('192.0.2.3', 6, bytes(tcp(40003, 80), Buffer.from(request))),
  ];
  const path = join(scratchDir(), 'names.pcap');
  writeFileSync(path, pcapFile(frames.map((frame, index) => [START + index, frame])));
  return path;
}

describe.skipIf(!CHROMIUM)('markup in names', () => {
  let system, browser, page;

  beforeAll(async () => {
    system = await startSystem(['-i', captureWithMarkup(), '-m', '10.0.0.0/24']);
    await system.interfaceWhere(({ done }) => done);
    browser = await launchBrowser();
    page = await logIn(browser, system.url);
  });

  afterAll(() => Promise.all([browser?.close(), system?.stop()]));

  const expectNoElement = async () => expect(await page.locator('xmp').count(), page.url()).toBe(0);

  it('from DHCP, DNS, SNI and Host shows as text, also after an update', async () => {
    await visit(page, pageUrl(system.url, 'flows_stats', { refresh: 1 }));
    await nextUpdate(page);
    const shown = await page.locator('tbody').innerText();
    for (const source of ['dhcp', 'dns', 'sni', 'host']) expect(shown).toContain(marked(source));
    await expectNoElement();
  });

  it("shows as text in each flow's details, and its links find the flow", async () => {
    let shown = '';
    for (const flow of (await system.json('/api/v1/interfaces/names.pcap/flows')).items) {
      await visit(page, pageUrl(system.url, 'flow_details', { flow_key: flow.id }));
      shown += await page.locator('#page').innerText();
      await expectNoElement();
      if (flow.l7 !== 'TLS') continue;
      await page.locator('dt:text("Name asked for") + dd a').click();
      await page.getByRole('link', { name: `#${flow.id}` }).waitFor();
    }
    for (const source of ['vendor', 'url', 'agent', 'sni']) expect(shown).toContain(marked(source));
  });

  it('shows as text in suggestions and in tooltips', async () => {
    await visit(page, pageUrl(system.url, 'hosts_treemap', { filter: 'host 10.0.0.5' }));
    await page.locator('[data-chart] canvas').first().hover();
    await page.locator('.tip').getByText(marked('dhcp')).waitFor();
    await page.getByRole('combobox').fill('xmp>dhcp');
    await page.getByRole('option').getByText(marked('dhcp')).waitFor();
    await expectNoElement();
    expect(page.faults).toEqual([]);
  });

  it('makes no element on any page or tab', async () => {
    const subjects = await subjectsOf(system, 'names.pcap');
    const addresses = new Set(PAGES.map((name) => pageUrl(system.url, name, subjects[name])));
    for (const address of addresses) {
      const markup = await (await page.request.get(address)).text();
      expect(markup, address).not.toContain('<xmp');
      const tabs = /<nav class="tabs"[^]*?<\/nav>/.exec(markup)?.[0] ?? '';
      for (const [, href] of tabs.matchAll(/href="([^"]*)"/g))
        addresses.add(system.url + href.replaceAll('&amp;', '&'));
    }
    expect(addresses.size).toBeGreaterThan(PAGES.length);
  });

  it('in parameters makes no element and no server error', async () => {
    const names = ['ifname', 'host', 'hosts', 'filter', 'sort', 'page', 'text', 'label', 'user', 'referer', 'flow_key'];
    const params = Object.fromEntries(
      [...names, 'port', 'currentPage', marked('key')].map((name) => [name, marked(name)]),
    );
    for (const name of [...PAGES.filter((each) => !each.startsWith('examples/')), 'login']) {
      const response = await page.request.get(pageUrl(system.url, name, params));
      expect(response.status(), name).toBeLessThan(500);
      expect(await response.text(), name).not.toContain('<xmp');
    }
  });
});
