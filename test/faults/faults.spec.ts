// One system under a known load meets every fault once. FAULTS_ROUNDS adds that many at random, drawn from FAULTS_SEED.
import { createHash, randomInt } from 'node:crypto';
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { scratchDir } from '../support/cli.js';
import { pcapFile, ethernet, ipv4, RST, SYN, tcp } from '../support/frames.js';
import { CAN_CAPTURE, replay } from '../support/netns.js';
import { until } from '../support/wait.js';
import { FAULTS, restart } from './faults.js';
import { startRig } from './rig.js';

const ROUNDS = Number(process.env.FAULTS_ROUNDS ?? 0);
const SEED = process.env.FAULTS_SEED ?? String(randomInt(2 ** 31));
const MAX_PAUSE_MS = 2000;
/** All services together, for one fault. */
const MAX_LOG_LINES = 40;

const draw = (label, count) => createHash('sha256').update(`${SEED} ${label}`).digest().readUInt32BE() % count;

describe.skipIf(process.platform !== 'linux')('a system under a known load', () => {
  let rig;

  beforeAll(async () => {
    rig = await startRig();
    await until('the first flows to be stored', async () => (await rig.stored()).flows > 0);
  });

  afterAll(async () => expect(await rig?.stop()).toBe(0));

  /** Afterwards the stores are exact, all is well again, nothing else has ended, and little was logged. */
  async function survive({ inject, ends = [] }, { lasting = /^$/ } = {}) {
    const spared = Object.fromEntries(Object.entries(rig.pids()).filter(([name]) => !ends.includes(name)));
    const logStart = rig.system.stderr.length;
    const log = () => rig.system.stderr.slice(logStart);
    try {
      await inject(rig);
      await rig.carryOn();
      await rig.expectExact();
      await expect.poll(() => rig.answer('/readyz')).toBe('200 ok\n');
      await expect.poll(rig.problems, { interval: 300 }).toMatch(lasting);
      expect(rig.pids()).toMatchObject(spared);
      expect(log().split('\n').length).toBeLessThan(MAX_LOG_LINES);
    } catch (error) {
      console.error(log());
      throw error;
    }
  }

  for (const fault of FAULTS)
    it.skipIf(fault.skip)(`loses and doubles nothing through ${fault.name}`, () => survive(fault));

  const possible = FAULTS.filter(({ skip }) => !skip);
  if (ROUNDS > 0) console.log(`To repeat this run: FAULTS_SEED=${SEED} FAULTS_ROUNDS=${ROUNDS} npm run test:faults`);
  for (let round = 1; round <= ROUNDS; round++) {
    const fault = possible[draw(`fault ${round}`, possible.length)];
    it(`does so in round ${round} of seed ${SEED}: ${fault.name}`, async () => {
      await delay(draw(`pause ${round}`, MAX_PAUSE_MS));
      await survive(fault);
    });
  }

  it('sets corrupt files aside, names them, and stores all that follows', () => {
    async function damage() {
      const { flows, bytes, packets } = rig.load.sent;
      const folder = join(rig.files, String(rig.id));
      const { historian } = rig.pids();
      process.kill(historian, 'SIGSTOP');
      for (const name of readdirSync(folder, { recursive: true }).filter((each) => /\.sqlite/.test(each))) {
        writeFileSync(join(folder, name), Buffer.alloc(statSync(join(folder, name)).size, 'damage'));
      }
      await restart(rig, 'historian');
      rig.lost = { flows, bytes, seriesBytes: bytes, seriesPackets: packets };
    }
    return survive(
      { inject: () => rig.expectExact(damage), ends: ['historian'] },
      { lasting: /(?=.*history files cannot be read)(?=.*damaged time series)/s },
    );
  });

  it.skipIf(!CAN_CAPTURE)('loses only the open slices of a killed probe, and shows the gap', async () => {
    const { system, cable } = rig;
    const { id } = await system.interfaceWhere(({ name }) => name === cable.tap);
    const storedPorts = async () => {
      const { items } = await system.json(`/api/v1/history/flows?interface=${id}&from=0&to=4000000000`);
      return items.map(({ client }) => client.port).sort();
    };
    async function send(port, ...flagsOfEach) {
      const path = join(scratchDir(), 'flow.pcap');
      writeFileSync(
        path,
        pcapFile(flagsOfEach.map((flags) => [0, ethernet(0x0800, ipv4(6, tcp(port, 80, { flags })))])),
      );
      await replay(cable.feed, path);
    }
    await send(5001, SYN, RST);
    await expect.poll(storedPorts).toEqual([5001]);
    await send(5002, SYN);
    await system.interfaceWhere(({ name, packets }) => name === cable.tap && packets === 3);

    // Away for longer than time series bridge, which the wait for a stale source ensures.
    process.kill(rig.pids().probe, 'SIGSTOP');
    await expect.poll(rig.problems, { interval: 300 }).toMatch(/nothing heard from the probe/);
    const missed = Math.floor(Date.now() / 1000) - 3;
    await restart(rig, 'probe');
    await expect.poll(() => rig.answer('/lua/index.lua'), { interval: 300 }).toMatch(/probe ended without/);
    await send(5003, SYN, RST);
    // The open flow is in history only if a period ended just before the kill.
    await expect.poll(async () => (await storedPorts()).filter((port) => port !== 5002)).toEqual([5001, 5003]);
    await expect.poll(async () => (await rig.stored(id)).seriesPackets).toBe(5);
    const { rates } = await system.json(`/api/v1/series?interface=${id}&from=${missed}&to=${missed + 1}&step=1`);
    expect(rates.bytes).toEqual([null]);
  });
});
