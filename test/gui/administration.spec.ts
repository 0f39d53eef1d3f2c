import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { installPath } from '../../libs/runtime/install.js';
import {
  accessibilityFindings,
  CHROMIUM,
  launchBrowser,
  logIn,
  openTab,
  submitLogin,
  visit,
} from '../support/browser.js';
import { scratchDir } from '../support/cli.js';
import { writeTree } from '../support/lua.js';
import { serviceOf } from '../support/processes.js';
import { startSystem } from '../support/system.js';
import { pageUrl } from './site.js';

const PASSWORD = 'pä%eC+&<ss 🔑';

/** The manual's examples, each of which starts with a comment that names its file. */
function manualExamples() {
  const manual = readFileSync(installPath('docs/web-interface.md'), 'utf8');
  return Object.fromEntries(
    [...manual.matchAll(/```lua\n-- (\S+)\n([^]*?)```/g)].map(([, name, code]) => [name, code]),
  );
}

describe.skipIf(!CHROMIUM)('changing things in the browser', () => {
  let system, browser, page;

  beforeAll(async () => {
    const scripts = scratchDir();
    writeTree(scripts, manualExamples());
    system = await startSystem(['--demo', '--scripts-dir', scripts]);
    await system.interfaceWhere(({ flows }) => flows > 30);
    browser = await launchBrowser();
    page = await logIn(browser, system.url);
    page.on('dialog', (dialog) => dialog.accept());
  });

  afterAll(() => Promise.all([browser?.close(), system?.stop()]));

  const open = (name, params, tab = page) => visit(tab, pageUrl(system.url, name, params));
  const press = (name, tab = page) => tab.getByRole('button', { name }).click();
  const field = (name, tab = page) => tab.locator(`[name="${name}"]`);

  it('says why a login failed, then goes on to the page that was asked for', async () => {
    const tab = await openTab(browser, system.url);
    await open('hosts_stats', { mode: 'local' }, tab);
    await submitLogin(tab, 'admin', 'wrong');
    await tab.getByText('The user name or the password is wrong.').waitFor();
    await submitLogin(tab);
    await tab.waitForURL(/hosts_stats.lua\?mode=local/);
    await tab.close();
  });

  it("adds the manual's example page to the menu", async () => {
    await open('index');
    await page.getByRole('link', { name: 'Risks' }).click();
    await page.getByRole('heading', { name: 'Risky flows' }).waitFor();
    expect(page.faults).toEqual([]);
  });

  it('renames a host, but never from a link alone', async () => {
    const name = async () => (await system.json('/api/v1/interfaces/demo/hosts/192.168.10.1')).name;
    await open('host_details', { host: '192.168.10.1', custom_name: 'Front door' });
    expect(await name()).not.toBe('Front door');
    expect(await accessibilityFindings(page)).toEqual([]);
    await press('Save');
    await page.getByRole('heading', { name: 'Front door' }).waitFor();
  });

  it('renames, pauses and resumes an interface', async () => {
    await open('if_stats', { if_name: 'demo' });
    await page.getByText('Rename').click();
    await field('label').fill('Head office');
    await press('Save');
    await page.getByRole('heading', { name: 'Head office' }).waitFor();
    await page.locator('.switcher summary').getByText('Head office').waitFor();
    await press('Pause counting');
    await page.getByText('This interface is paused, so').waitFor();
    await press('Resume counting');
    await page.getByText('This interface is paused, so').waitFor({ state: 'detached' });
  });

  it('makes a token that works until it is revoked', async () => {
    await open('account');
    await field('name').fill('nagios');
    await field('expires').fill('2999-01-01T00:00');
    await press('Make token');
    const headers = { authorization: `Bearer ${await page.locator('.secret').innerText()}` };
    expect((await system.fetch('/api/v1/me', { headers })).status).toBe(200);
    await press('Revoke nagios');
    await page.getByText('No tokens').waitFor();
    expect((await system.fetch('/api/v1/me', { headers })).status).toBe(401);
  });

  it('adds a user who sees only her networks and no administration, and whose page ends with her account', async () => {
    await open('admin/users');
    await field('name').fill('zoë');
    await field('password').fill(PASSWORD);
    await page.getByLabel('Password, again').fill('something else');
    await press('Add user');
    await page.getByText('The two entries differ').waitFor();
    await page.getByLabel('Password, again').fill(PASSWORD);
    await field('allowedNetworks').fill('nonsense');
    await press('Add user');
    await page.getByText('"nonsense" is not a network').waitFor();
    await field('allowedNetworks').fill('192.168.10.1/32');
    await press('Add user');
    await page.getByRole('link', { name: 'zoë' }).click();

    const tab = await logIn(browser, system.url, { user: 'zoë', password: PASSWORD });
    for (const address of await tab.locator('#sidebar a').evaluateAll((links) => links.map((link) => link.href))) {
      expect((await tab.request.get(address)).status(), address).toBe(200);
    }
    expect((await tab.request.get(pageUrl(system.url, 'admin/users'))).status()).toBe(403);
    await open('account', {}, tab);
    await field('oldPassword', tab).fill(PASSWORD);
    await field('newPassword', tab).fill('another');
    await tab.getByLabel('New password, again').fill('another');
    await press('Change password', tab);
    await tab.getByText('Password changed').waitFor();
    await open('hosts_stats', {}, tab);
    expect(await tab.locator('tbody tr').evaluateAll((rows) => rows.map((row) => row.dataset.key))).toEqual([
      '192.168.10.1',
    ]);

    await press('Remove');
    await page.getByText('User removed').waitFor();
    await tab.waitForURL(/login\.lua/);
    await tab.close();
  });

  it('saves a preference, and keeps the last view of a flow that then expires', async () => {
    const tab = await page.context().newPage();
    const [flow] = (await system.json('/api/v1/interfaces/demo/flows?filter=l7=DNS&sort=-last&limit=1')).items;
    await open('flow_details', { flow_key: flow.id }, tab);
    await open('admin/prefs');
    await field('flow_max_idle').fill('1');
    await field('flow_max_idle').press('Enter');
    await expect.poll(() => system.json('/api/v1/preferences')).toMatchObject({ flow_max_idle: 1 });
    await tab.getByText('This is the last view of it.').waitFor();
    expect(await tab.locator('#page').innerText()).toContain(flow.communityId);
    await tab.close();
  });

  it.runIf(process.platform === 'linux')('shows a silent collector in the banner, until it is back', async () => {
    await open('about');
    const { pid } = serviceOf(system, 'collector');
    const problem = page.locator('#banner').getByText(/collector.*not running/);
    process.kill(pid, 'SIGSTOP');
    await problem.waitFor().finally(() => process.kill(pid, 'SIGCONT'));
    await problem.waitFor({ state: 'detached' });
  });

  it('says so when wiretop stops answering', async () => {
    await open('index');
    await system.stop();
    await page.getByText('wiretop does not answer').waitFor();
    expect(await page.locator('.tiles').isVisible()).toBe(true);
  });
});
