import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { ADMIN_PASSWORD } from './system.js';

const PROGRAM_NAMES = ['chromium', 'chromium-browser', 'google-chrome-stable', 'google-chrome'];
const QUIET = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
];
const AXE_SOURCE = createRequire(import.meta.url).resolve('axe-core/axe.min.js');

export const DESKTOP = { viewport: { width: 1440, height: 900 } };
export const PHONE = { viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true };

/** The program that `CHROMIUM` names, or else the first on the PATH; undefined if there is none. */
export const CHROMIUM =
  process.env.CHROMIUM ||
  PROGRAM_NAMES.flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((dir) => join(dir, name))).find(
    existsSync,
  );

export function launchBrowser() {
  return chromium.launch({ executablePath: CHROMIUM, args: QUIET });
}

/**
 * A tab in a browser profile of its own. `page.faults` gathers console errors, uncaught errors, failed requests and
 * requests that leave `url`.
 */
export async function openTab(browser, url, device = DESKTOP) {
  const page = await (await browser.newContext(device)).newPage();
  page.setDefaultTimeout(60_000);
  const faults = [];
  const note = (text) => faults.push(`${page.url()}: ${text}`);
  page.on('console', (message) => message.type() === 'error' && note(message.text()));
  page.on('pageerror', (error) => note(error.stack));
  page.on('response', (response) => response.status() >= 400 && note(`${response.status()} ${response.url()}`));
  page.on('request', (request) => {
    if (/^http/.test(request.url()) && !request.url().startsWith(`${url}/`)) note(`left the site: ${request.url()}`);
  });
  page.on('requestfailed', (request) => {
    // Leaving a page ends the update that it had asked for.
    if (request.failure()?.errorText !== 'net::ERR_ABORTED') note(`${request.failure()?.errorText} ${request.url()}`);
  });
  return Object.assign(page, { faults });
}

/** Fills in the login form that the page is showing. */
export async function submitLogin(page, user = 'admin', password = ADMIN_PASSWORD) {
  await page.getByLabel('User name').fill(user);
  await page.getByLabel('Password').fill(password);
  await page.getByRole('button', { name: 'Sign in' }).click();
}

/** A tab on the dashboard, after logging in through the form. `url` includes any HTTP prefix. */
export async function logIn(browser, url, { user, password, device } = {}) {
  const page = await openTab(browser, url, device);
  await page.goto(`${url}/`);
  await submitLogin(page, user, password);
  await page.locator('#status').waitFor();
  return page;
}

/** Opens a page, and waits until its scripts have run and its charts are drawn. */
export async function visit(page, url) {
  const response = await page.goto(url);
  await page.locator('html[data-live]').waitFor({ state: 'attached' });
  await page.locator('[data-chart]:not(:has(canvas))').first().waitFor({ state: 'detached' });
  return response;
}

/** What axe-core rates serious or critical on the page, a line each. */
export async function accessibilityFindings(page) {
  // Evaluated rather than added as a script, which the content security policy would refuse.
  await page.evaluate(readFileSync(AXE_SOURCE, 'utf8'));
  const { violations } = await page.evaluate(() => globalThis.axe.run({ resultTypes: ['violations'], preload: false }));
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)} ${nodes[0].failureSummary}`);
}
