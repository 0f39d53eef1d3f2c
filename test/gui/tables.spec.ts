import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { CHROMIUM, DESKTOP, launchBrowser, logIn, visit } from '../support/browser.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { startSystem } from '../support/system.js';
import { nextUpdate, pageUrl } from './site.js';

const FILE = 'office.pcap';

describe.skipIf(!CHROMIUM)('reading traffic in the browser', () => {
  let system, browser, page;

  beforeAll(async () => {
    system = await startSystem(['-i', writeOfficeCapture(20).path, '--demo']);
    await system.interfaceWhere(({ name, done }) => name === FILE && done);
    await system.interfaceWhere(({ name, flows }) => name === 'demo' && flows > 30);
    browser = await launchBrowser();
    page = await logIn(browser, system.url, { device: { ...DESKTOP, timezoneId: 'Asia/Tokyo' } });
  });

  afterEach(() => expect(page.faults.splice(0)).toEqual([]));
  afterAll(() => Promise.all([browser?.close(), system?.stop()]));

  const open = (name, params) => visit(page, pageUrl(system.url, name, { ifname: FILE, ...params }));
  const rowKeys = () => page.locator('tbody tr').evaluateAll((rows) => rows.map((row) => row.dataset.key));
  const ask = (table, query) => system.json(`/api/v1/interfaces/${FILE}/${table}?${new URLSearchParams(query)}`);
  const keysOf = ({ items }) => items.map((item) => item.key ?? String(item.id));

  it('filters, sorts and pages on the server, with the state in the address', async () => {
    await open('flows_stats', { perPage: 10 });
    await page.keyboard.press('f');
    await page.keyboard.type('udp\n');
    await page.waitForURL(/filter=udp/);
    await page.getByRole('link', { name: 'Packets' }).click();
    await page.getByRole('link', { name: 'Next page' }).click();
    await page.waitForURL(/currentPage=2/);
    await page.reload();
    expect(await rowKeys()).toEqual(
      keysOf(await ask('flows', { filter: 'udp', sort: '-packets', limit: 10, offset: 10 })),
    );
  });

  it('shows the last page when the one asked for is gone', async () => {
    await open('hosts_stats', { currentPage: 9999 });
    const { total } = await ask('hosts', {});
    expect(await page.locator('.pager').innerText()).toContain(`–${total} of ${total}`);
  });

  it.each([
    ['flows_stats', { application: 'DNS' }, 'flows', 'application = DNS'],
    ['flows_stats', { aggregation: 'l4proto', key: 'UDP' }, 'flows', 'udp'],
    [
      'flows_stats',
      { hosts: '192.168.10.10,192.168.10.11', filter: 'tcp' },
      'flows',
      'tcp and (192.168.10.10 or 192.168.10.11)',
    ],
    ['port_details', { port: 53, filter: 'udp or tcp' }, 'flows', 'port 53'],
    ['hosts_stats', { mode: 'remote', country: 'US' }, 'hosts', 'remote and country US'],
    ['hosts_stats', { protocol: 5, net: '192.168.10.0/24' }, 'hosts', 'app = DNS and net 192.168.10.0/24'],
  ])("takes ntopng's parameters: %s %j", async (name, params, table, filter) => {
    await open(name, params);
    const expected = keysOf(await ask(table, { filter, limit: 25 }));
    expect(expected.length).toBeGreaterThan(0);
    expect(await rowKeys()).toEqual(expected);
  });

  it('leads from each group of hosts to as many hosts as it counts', async () => {
    for (const name of ['network_stats', 'country_stats', 'as_stats', 'vlan_stats', 'os_stats']) {
      await open(name, { sort: '-hosts' });
      const count = page.locator('tbody tr td:nth-child(2) a').first();
      const expected = await count.innerText();
      await count.click();
      await page.waitForURL(/hosts_stats/);
      expect(await page.locator('.subtitle').innerText(), name).toMatch(new RegExp(`^${expected} host`));
    }
  });

  it("marks the column of a filter's error, counted in what the user wrote", async () => {
    await open('port_details', { port: 443, filter: 'name = "é" and prot tcp' });
    expect(await page.locator('#filter-error mark').innerText()).toBe('prot');
  });

  it("shows a capture's own clock in the browser's zone, and no rates", async () => {
    await open('if_stats');
    expect(await page.locator('dt:text("First packet") + dd').innerText()).toMatch(/^2023-11-15 07:13:2\d/);
    expect(await page.locator('#status').innerText()).toMatch(/Recorded[^]*Asia\/Tokyo/);
    expect(await page.locator('#status').innerText()).not.toContain('bit/s');
  });

  it('finds a host by its MAC, with the keyboard alone', async () => {
    const [host] = (await ask('hosts', { filter: 'host 192.168.10.10' })).items;
    await open('index');
    await page.keyboard.press('/');
    await page.keyboard.type(host.mac.toUpperCase());
    await page.getByRole('option', { name: host.mac }).first().waitFor();
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Enter');
    await page.locator('.facts').getByText(host.mac).waitFor();
  });

  it('saves the filtered flows as CSV', async () => {
    await open('flows_stats', { filter: 'port 53' });
    await page.locator('#page').getByRole('link', { name: 'Export' }).click();
    await page.locator('html[data-live] form[data-export]').waitFor();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name: 'Download' }).click(),
    ]);
    const [heading, ...rows] = readFileSync(await download.path(), 'utf8')
      .trim()
      .split('\n');
    expect(heading.split(',')).toEqual(expect.arrayContaining(['client_ip', 'server_port', 'bytes']));
    expect(rows).toHaveLength((await ask('flows', { filter: 'port 53' })).total);
  });

  it('keeps rows in their places under the pointer, and lets them go after', async () => {
    await open('flows_stats', { ifname: 'demo', sort: '-id' });
    await page.locator('tbody tr').first().hover();
    const held = await rowKeys();
    const newest = async () => (await system.json('/api/v1/interfaces/demo/flows?sort=-id&limit=1')).items[0].id;
    await expect.poll(newest).toBeGreaterThan(Number(held[0]));
    await nextUpdate(page);
    expect(await rowKeys()).toEqual(held);
    await page.mouse.move(0, 0);
    await expect.poll(rowKeys).not.toEqual(held);
  });

  it('stops updating while paused, and keeps what is being typed when it goes on', async () => {
    await open('index', { ifname: 'demo' });
    await page.keyboard.press('p');
    const shown = await page.locator('.tiles').innerText();
    const { time } = await system.json('/api/v1/interfaces/demo');
    await system.interfaceWhere((summary) => summary.name === 'demo' && summary.time > time + 2);
    expect(await page.locator('.tiles').innerText()).toBe(shown);
    await page.keyboard.press('p');
    await expect.poll(() => page.locator('.tiles').innerText()).not.toBe(shown);

    await open('if_stats', { ifname: 'demo' });
    await page.getByText('Rename').click();
    await page.getByLabel('Name of demo').fill('half a na');
    await nextUpdate(page);
    await page.keyboard.type('me');
    expect(await page.getByLabel('Name of demo').inputValue()).toBe('half a name');
  });

  it('switches every rate to bytes, and remembers that and the theme', async () => {
    await open('index', { ifname: 'demo' });
    await page.getByRole('button', { name: 'B/s' }).click();
    await page.keyboard.press('t');
    await expect.poll(() => page.locator('#page').innerText()).not.toContain('bit/s');
    await open('hosts_stats', { ifname: 'demo', sort: '-rate' });
    expect(await page.locator('#page').innerText()).toContain('B/s');
    expect(await page.locator('html').getAttribute('data-bs-theme')).toBe('dark');
  });

  it("remembers the interface, from the switcher and from ntopng's link", async () => {
    const interfaces = await system.json('/api/v1/interfaces');
    const idOf = (name) => interfaces.find((summary) => summary.name === name).id;
    const selected = async () => (await system.json('/api/v1/me')).interface;
    await open('hosts_stats');
    await page.keyboard.press('i');
    await page.locator('.switcher').getByRole('link', { name: 'demo' }).click();
    await page.waitForURL(/hosts_stats.lua\?ifname=demo/);
    expect(await selected()).toBe(idOf('demo'));
    await visit(page, pageUrl(system.url, 'set_active_interface', { id: idOf(FILE) }));
    await expect.poll(selected).toBe(idOf(FILE));
  });
});
