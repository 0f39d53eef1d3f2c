import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { UserError } from '../../../libs/runtime/errors.js';
import { scratchDir } from '../../../test/support/cli.js';
import { expectConserved } from '../../../test/support/engine.js';
import { pcapFile, START, udpFrame } from '../../../test/support/frames.js';
import { sourceContext } from '../../../test/support/source.js';
import { openFileSource } from './file-source.js';

const dir = scratchDir();
const capture = (packets) =>
  pcapFile(Array.from({ length: packets }, (_, index) => [START + index / 10, udpFrame(40000, 53, { length: 1000 })]));

function write(name, content) {
  writeFileSync(join(dir, name), content);
  return join(dir, name);
}

const open = (path, args = []) =>
  openFileSource({ type: 'file', name: 'test', path }, sourceContext(['--no-ndpi', ...args]));

async function run(source, room = async () => {}) {
  const batches = [];
  await source.run({ publish: (batch) => batches.push(structuredClone(batch)), room });
  expectConserved(batches);
  const packets = batches.reduce((sum, batch) => sum + (batch.report?.counters.packets ?? 0), 0);
  return { packets, last: batches.at(-1) };
}

describe('a file source', () => {
  it.each([0, 5000])('reports %i packets, and then that it is done', async (packets) => {
    expect(await run(await open(write('plain.pcap', capture(packets))))).toMatchObject({
      packets,
      last: { source: { name: 'test', type: 'file', expires: false }, report: { done: true, activeFlows: 0 } },
    });
  });

  it.each([
    ['plain', (file) => file],
    ['gzipped', gzipSync],
  ])('waits for room in a %s file, and can be stopped meanwhile', async (name, pack) => {
    const source = await open(write(name, pack(capture(5000))));
    const { packets, last } = await run(source, () => new Promise(() => setImmediate(() => source.stop())));
    expect(packets).toBeGreaterThan(0);
    expect(packets).toBeLessThan(1000);
    expect(last.report.done).toBe(false);
  });

  it('opens the files of a list at once, and reports those that it skips', async () => {
    const first = write('first.pcap', capture(3));
    const source = await open(write('list', `${first}\nmissing.pcap\n${write('second.gz', gzipSync(capture(4)))}\n`));
    renameSync(first, `${first}.moved`);
    expect(await run(source)).toMatchObject({
      packets: 7,
      last: {
        source: { expires: true },
        report: { done: true, problems: [expect.stringMatching(/list:2: skipped.*missing/)] },
      },
    });
  });

  it.each([
    ['a missing file', () => open(join(dir, 'none.pcap'))],
    ['a file that is no capture', () => open(write('noise', Buffer.alloc(100, 1)))],
    ['an unknown link type', () => open(write('usb.pcap', pcapFile([], 189)))],
    ['a bad filter', () => open(write('empty.pcap', capture(0)), ['-B', 'port port'])],
  ])('refuses %s when it is opened', async (_name, opening) => {
    await expect(opening()).rejects.toThrow(UserError);
  });
});
