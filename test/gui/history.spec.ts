import { writeFileSync } from 'node:fs';
import { Queue } from 'bullmq';
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { KEY_PREFIX } from '../../libs/redis/connection.js';
import { periodFiles } from '../../services/historian/src/store/layout.js';
import { CHROMIUM, DESKTOP, launchBrowser, logIn, visit } from '../support/browser.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { startSystem } from '../support/system.js';
import { pageUrl } from './site.js';

// 22:14:45 UTC, so the capture lies in two periods. In the browser's zone that is 03:44:45 on the next day.
const START = 1_700_000_085;
const BOUNDARY = START + 15;
const IFNAME = 'office.pcap';

describe.skipIf(!CHROMIUM)('the pages of history, in a browser at UTC+05:30', () => {
  let system, browser, page;
  const open = (name, params) => visit(page, pageUrl(system.url, name, { ifname: IFNAME, ...params }));
  const param = (name) => new URL(page.url()).searchParams.get(name);
  const chartData = async () => JSON.parse(await page.locator('[data-chart]').first().getAttribute('data-series'));

  async function dragAcross(from, to) {
    const { x, y, width, height } = await page
      .locator('[data-chart="history"], [data-chart="timeline"]')
      .first()
      .boundingBox();
    await expect
      .poll(
        async () => {
          await page.mouse.move(x + from * width, y + height / 2);
          await page.mouse.down();
          await page.mouse.move(x + to * width, y + height / 2, { steps: 3 });
          await page.mouse.up();
          return page.locator('.drag-band').count();
        },
        { timeout: 30_000 },
      )
      .toBe(1);
  }

  beforeAll(async () => {
    system = await startSystem(['-i', writeOfficeCapture(30, { start: START }).path, '-F']);
    await system.interfaceWhere(({ name, done }) => name === IFNAME && done);
    browser = await launchBrowser();
    page = await logIn(browser, system.url, { device: { ...DESKTOP, timezoneId: 'Asia/Kolkata' } });
  });

  afterEach(() => expect(page.faults.splice(0)).toEqual([]));
  afterAll(() => Promise.all([browser?.close(), system?.stop()]));

  it("opens a file's chart on its own span, with the API's rates in chart and figures", async () => {
    await open('if_stats', { page: 'historical', rrd_file: 'packets.rrd' });
    const series = await system.json('/api/v1/series');
    expect(series.to - series.from).toBeLessThanOrEqual(31);
    expect(await chartData()).toMatchObject({ start: series.start, series: [{ values: series.rates.packets }] });
    const [, figure, kilo] = /([\d.]+) (k?)pkt/.exec(await page.locator('.tile', { hasText: 'Average' }).innerText());
    expect((figure * (kilo ? 1000 : 1)) / series.average.packets).toBeCloseTo(1, 1);
  });

  it("takes ntopng's graph_zoom and epoch, and shows the time around the capture as gaps", async () => {
    await open('if_stats', { page: 'historical', graph_zoom: '5m', epoch: START });
    const { start, series } = await chartData();
    expect([start, series[0].values.length, series[0].values[0]]).toEqual([START - 150, 300, false]);
    expect(await page.locator('#talkers time').innerText()).toBe('2023-11-15 03:44:00');
    expect(await page.getByRole('group', { name: 'Local talkers' }).locator('tbody tr').count()).toBeGreaterThan(5);
  });

  it('keeps a range where it is each time it is applied', async () => {
    await open('explore', { from: START, to: BOUNDARY });
    await page.getByTitle('Choose the range').click();
    expect(await page.getByLabel('From', { exact: true }).inputValue()).toBe('2023-11-15T03:44:45');
    await page.locator('[data-range] [name=to]').fill('2023-11-15T03:45:10');
    await page.getByRole('button', { name: 'Show' }).click();
    await page.waitForURL(/to=1700000110/);
    expect(param('from')).toBe(String(START));
  });

  it('completes a filter, and keeps the whole view in the address and the export', async () => {
    await open('explore', { by: 'host,app', top: 5 });
    await page.locator('#filter').pressSequentially('applica');
    await page.getByRole('option', { name: /^application/ }).waitFor();
    await page.keyboard.press('Tab');
    await page.keyboard.type('= dn');
    await page.getByRole('option', { name: 'DNS', exact: true }).click();
    await page.keyboard.press('Enter');
    await page.waitForURL(/filter=/);
    expect(['filter', 'by', 'top'].map(param)).toEqual(['application = DNS ', 'host,app', '5']);
    const exported = await system.json(await page.getByRole('link', { name: 'JSON' }).getAttribute('href'));
    expect(new Set(exported.map((flow) => flow.app ?? flow.l7))).toEqual(new Set(['DNS']));
  });

  it('says when a range reaches back past what is stored', async () => {
    await open('explore', { graph_zoom: '1Y' });
    expect(await page.locator('#page .note').innerText()).toContain('starts before the oldest stored flows');
  });

  it('loads what was dragged across, and names a corrupt file', async () => {
    await open('if_stats');
    await dragAcross(0.3, 0.9);
    await page.getByRole('link', { name: 'Load into Historical' }).click();
    await page.waitForURL(/historical\.lua/);
    const [from, to] = ['from', 'to'].map(param).map(Number);
    expect(START < from && from < BOUNDARY && BOUNDARY < to).toBe(true);

    const [first] = periodFiles(system.dataDir, 0, {});
    writeFileSync(first.path.replace('10.sqlite', '05.sqlite'), 'not a database'.repeat(100));
    await page.locator('html[data-live]').waitFor({ state: 'attached' });
    await page.getByLabel('From', { exact: true }).fill('2023-11-15T03:30');
    await page.getByRole('button', { name: 'Load', exact: true }).click();
    await page.locator('#status').getByText('Loaded', { exact: true }).waitFor();
    expect(await system.json('/api/v1/historical')).toMatchObject({ from: START - 885, to });
    expect(await page.locator('.load-status').innerText()).toMatch(
      /flows loaded\s+2 of 4 files\s+1 missing\s+1 corrupt/,
    );
    await page.getByRole('link', { name: '1 corrupt' }).click();
    await page.locator('#page').getByText('05.sqlite').waitFor();
  });

  it('cancels a load from the status bar', async () => {
    // While the historian's queue is paused, a load stays under way.
    const jobs = new Queue('historian', { connection: { path: system.redisSocket }, prefix: `${KEY_PREFIX}jobs` });
    onTestFinished(() => jobs.resume().finally(() => jobs.close()));
    await jobs.pause();
    await open('historical');
    await page.getByRole('button', { name: 'Load', exact: true }).click();
    await page.waitForURL(/ifname=Historical/);
    await page.locator('html[data-live] #status progress').waitFor();
    await page.locator('#status').getByRole('button', { name: 'Cancel' }).click();
    await page.locator('#status').getByText('Cancelled', { exact: true }).waitFor();
    expect(await system.json('/api/v1/historical')).toMatchObject({ state: 'cancelled', flows: 0 });
    expect(await page.locator('#status progress').count()).toBe(0);
  });

  it('leads from Usage to the days of one host, and on to its chart', async () => {
    await open('usage', { zone: 'Asia/Kolkata' });
    await page.locator('tbody a').first().click();
    await page.locator('tbody').getByRole('link', { name: '2023-11-15' }).click();
    await page.waitForURL(/history\.lua/);
    expect(param('from')).toBe(String(Date.parse('2023-11-14T18:30Z') / 1000));
    expect((await chartData()).series.map(({ name }) => name)).toEqual(['Received', 'Sent']);
  });
});
