import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installPath } from '../../libs/runtime/install.js';
import { visit } from '../support/browser.js';

const SCRIPTS = installPath('services/gui/scripts/lua');
const NOT_PAGES = /^(modules|inc)\/|^(frame_status|login)\.lua$/;

/** Every built-in script that draws the frame, such as `admin/users`. The JSON endpoints do not. */
export const PAGES = readdirSync(SCRIPTS, { recursive: true })
  .filter((file) => file.endsWith('.lua') && !NOT_PAGES.test(file))
  .filter((file) => /['"]ui\.\w*page['"]|menu\.lua/.test(readFileSync(join(SCRIPTS, file), 'utf8')))
  .map((file) => file.slice(0, -'.lua'.length))
  .sort();

/** Parameters that give the detail pages something to show. */
export async function subjectsOf(api, ifname) {
  const top = async (table) => (await api.json(`/api/v1/interfaces/${ifname}/${table}&limit=1`)).items[0];
  const [host, flow] = await Promise.all([top('hosts?filter=local'), top('flows?filter=tcp')]);
  return {
    host_details: { host: host.key },
    flow_details: { flow_key: flow.id },
    port_details: { port: flow.server.port },
    search: { text: '1' },
    'admin/users': { user: 'admin' },
  };
}

export const pageUrl = (url, name, params = {}) => `${url}/lua/${name}.lua?${new URLSearchParams(params)}`;

/** Opens a page and then each of its own tabs, and calls `check` on all of them. */
export async function visitWithTabs(page, url, check) {
  await visit(page, url);
  const tabs = await page
    .locator('.tabs a:not([aria-current])')
    .evaluateAll((links) => links.filter((link) => link.pathname === location.pathname).map((link) => link.href));
  await check();
  for (const tab of tabs) {
    await visit(page, tab);
    await check();
  }
}

/** Resolves once the page has asked for an update, and asked again, which it does only after showing the first. */
export async function nextUpdate(page) {
  const isUpdate = (request) => /_live=|frame_status/.test(request.url());
  await page.waitForRequest(isUpdate);
  await page.waitForRequest(isUpdate);
}
