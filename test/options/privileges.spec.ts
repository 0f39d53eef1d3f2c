import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { freePort, runWiretop, scratchDir, startWiretop, WIRETOP } from '../support/cli.js';
import { addVethPair, CAN_CAPTURE, enterNetworkNamespace, replay } from '../support/netns.js';
import { writeNtopngFlows } from '../support/ntopng-flows.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { childrenOf } from '../support/processes.js';
import { ADMIN_PASSWORD, apiClient } from '../support/system.js';

const USER = 'daemon';
const uid = CAN_CAPTURE ? Number(execFileSync('id', ['-u', USER])) : 0;
const canRead = CAN_CAPTURE && spawnSync('test', ['-r', WIRETOP], { uid, gid: uid }).status === 0;

describe.skipIf(!canRead)('started as root', () => {
  beforeAll(() => enterNetworkNamespace());

  it('opens the interface with the number from -h, then captures as the user of -U', async () => {
    const { tap, feed } = addVethPair();
    const number = new RegExp(`(\\d+)\\. ${tap}$`, 'm').exec((await runWiretop(['-h'])).stdout)[1];
    const [dataDir, port] = [join(scratchDir(), 'data'), await freePort()];
    const env = { WIRETOP_ADMIN_PASSWORD: ADMIN_PASSWORD };
    const system = startWiretop(['-i', number, '-U', USER, '-n', '3', '-d', dataDir, '-w', `:${port}`], { env });
    onTestFinished(() => system.stop());
    const api = apiClient(`http://127.0.0.1:${port}`);
    await api.interfaceWhere(({ name, sources }) => name === tap && sources[0].state === 'live');

    const children = childrenOf(system.child.pid);
    expect(children.map((child) => child.uid)).toEqual(Array(5).fill(uid));
    for (const { pid } of children) expect(readFileSync(`/proc/${pid}/status`, 'utf8')).toMatch(/^CapPrm:\s+0+$/m);
    expect(statSync(dataDir).uid).toBe(uid);
    const capture = writeOfficeCapture(5, { maxPackets: 200 });
    await replay(feed, capture.path);
    await api.interfaceWhere(({ packets }) => packets >= capture.packets);
  });

  it.each(['cert', 'keygen'])(
    'gives up root although `wiretop %s` was the first to use the directory',
    async (command) => {
      const dataDir = join(scratchDir(), 'data');
      expect((await runWiretop([command, '-d', dataDir])).status).toBe(0);
      await runWiretop(['user', 'list', '-U', USER, '-d', dataDir]);
      expect([dataDir, join(dataDir, 'ssl')].map((path) => statSync(path).uid)).toEqual([uid, uid]);
    },
  );

  it("gives imported history to the data directory's owner", async () => {
    const [source, dataDir] = [writeNtopngFlows(), join(scratchDir(), 'data')];
    expect((await runWiretop(['import', source, '-U', USER, '-d', dataDir])).status).toBe(0);
    expect(statSync(join(dataDir, '0/flows/2014/08/04/13/00.sqlite')).uid).toBe(uid);
  });

  it('names a user that does not exist', async () => {
    const { status, stderr } = await runWiretop(['--demo', '-U', 'no-such-user', '-w', ':3000', '-d', scratchDir()]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('there is no user "no-such-user"')]);
  });
});
