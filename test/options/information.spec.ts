import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { expect, it } from 'vitest';
import { optionsMarkdown, synopsis } from '../../libs/options/describe.js';
import { OPTION_GROUPS, OPTIONS } from '../../libs/options/options.js';
import { resolveSource } from '../../libs/options/sources.js';
import { installPath } from '../../libs/runtime/install.js';
import { runWiretop, scratchDir, WIRETOP } from '../support/cli.js';

const GENERATED = /(?<=<!-- Generated[^\n]*-->\n).*/s;

it('-V prints the version and starts nothing', async () => {
  const { version } = JSON.parse(readFileSync(installPath('package.json'), 'utf8'));
  expect(await runWiretop(['-i', 'missing.pcap', '-V'])).toEqual({
    status: 0,
    stdout: `wiretop ${version}\n`,
    stderr: '',
  });
});

it('-h lists every option, and the interfaces by the numbers that -i takes', async () => {
  const { stdout } = await runWiretop(['-h']);
  for (const [key, spec] of Object.entries(OPTIONS)) expect(stdout).toContain(`  ${synopsis(key, spec)}\n`);
  const listed = [...stdout.split('Interfaces:')[1].matchAll(/(\d+)\. (\S+)/g)];
  expect(listed.length).toBeGreaterThan(0);
  for (const [, number, name] of listed) expect(resolveSource(number)).toEqual({ type: 'live', name });
});

it('docs/options.md matches the table (update it with `npx vitest run test/options/information -u`)', async () => {
  const filepath = installPath('docs/options.md');
  const tables = Object.entries(OPTION_GROUPS).map(([title, table]) => `\n### ${title}\n\n${optionsMarkdown(table)}\n`);
  const page = readFileSync(filepath, 'utf8');
  expect(page).toMatch(GENERATED);
  const expected = page.replace(GENERATED, () => tables.join(''));
  await expect(await format(expected, { ...(await resolveConfig(filepath)), filepath })).toMatchFileSnapshot(filepath);
});

it('the sample configuration is read without a warning', async () => {
  const { status, stdout, stderr } = await runWiretop([installPath('deploy/systemd/wiretop.conf'), '--print-config']);
  expect([status, stderr, JSON.parse(stdout).interface]).toEqual([0, '', ['default']]);
});

it.skipIf(spawnSync('systemd-analyze', ['--version']).status !== 0)('systemd accepts the unit', () => {
  const unit = join(scratchDir(), 'wiretop.service');
  const text = readFileSync(installPath('deploy/systemd/wiretop.service'), 'utf8');
  writeFileSync(unit, text.replace('/opt/wiretop/bin/wiretop.js', WIRETOP));
  const { status, stderr } = spawnSync('systemd-analyze', ['verify', unit], { encoding: 'utf8' });
  expect([status, stderr.split('\n').filter((line) => line.includes('wiretop'))]).toEqual([0, []]);
});
