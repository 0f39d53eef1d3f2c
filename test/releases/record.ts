// `npm run release:record`: writes the fixture of the version in package.json.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { INSTALL_DIR, productVersion } from '../../libs/runtime/install.js';
import { runWiretop, scratchDir } from '../support/cli.js';
import setUp from '../support/global-setup.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { startRedis } from '../support/redis.js';
import { until } from '../support/wait.js';
import { ARCHIVE, openStored, RELEASES_DIR, socketEndpoint, unpack } from './fixture.js';
import { describeLuaNames } from './lua-names.js';
import { describeCommandLine } from './options.js';
import { ask, QUESTIONS, START } from './questions.js';
import { describeRestApi } from './rest-api.js';
import { collectCapture, makeStoredData, startProbe } from './stored-data.js';
import { recordForeign, recordNative } from './wire.js';

const release = productVersion();
const target = join(RELEASES_DIR, release);
const write = (file, value) => writeFileSync(join(target, file), `${JSON.stringify(value, null, 1)}\n`);

function requireNoTraceOfThisMachine(folder) {
  for (const file of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    if (!statSync(join(folder, file)).isFile()) continue;
    const content = readFileSync(join(folder, file));
    for (const trace of [process.env.TEST_SCRATCH, INSTALL_DIR, `"${hostname()}"`]) {
      assert(!content.includes(trace), `${file} holds ${trace}`);
    }
  }
}

async function recordStoredData(capture) {
  const folder = scratchDir();
  write('access.json', await makeStoredData(folder, capture));
  requireNoTraceOfThisMachine(folder);
  execFileSync('tar', ['--owner=0', '--group=0', '--numeric-owner', '-czf', join(target, ARCHIVE), '-C', folder, '.']);
}

async function recordAnswers() {
  const system = await openStored(join(unpack(release), 'data'));
  const answerTo = ([path, telltale]) =>
    until(`${telltale} in ${path}`, async () => {
      const answer = await ask(system, path);
      assert(JSON.stringify(answer).includes(telltale), JSON.stringify(answer));
      return [path, answer];
    });
  const answers = await Promise.all(QUESTIONS.map(answerTo)).finally(() => system.stop());
  write('answers.json', Object.fromEntries(answers));
}

async function recordExport(format, capture) {
  const [redis, output] = [await startRedis(), socketEndpoint()];
  const finished = collectCapture(redis, capture, 'office', ['-I', output, '--export-format', format]);
  return recordForeign(output, finished).finally(() => redis.stop());
}

async function recordWire(capture) {
  const summary = JSON.parse((await runWiretop(['read', capture, '--summary'])).stdout);
  const endpoint = socketEndpoint();
  const probe = startProbe(capture, endpoint);
  const native = await recordNative(endpoint).finally(() => probe.stop());
  const messages = { native, json: await recordExport('json', capture), tlv: await recordExport('tlv', capture) };
  const totals = { packets: summary.packets - summary.other.packets, bytes: summary.bytes - summary.other.bytes };
  write('wire.json', { totals, messages });
}

if (existsSync(target)) {
  console.error(
    `${release} has its fixture. Raise the version in package.json; if it is not released, remove the folder.`,
  );
  process.exit(2);
}
const tearDown = await setUp();
try {
  mkdirSync(target);
  const capture = writeOfficeCapture(10, { start: START, seed: 2, maxPackets: 400 }).path;
  write('options.json', await describeCommandLine());
  write('openapi.json', await describeRestApi());
  write('lua-names.json', await describeLuaNames());
  await recordWire(capture);
  await recordStoredData(capture);
  await recordAnswers();
  requireNoTraceOfThisMachine(target);
  console.log(`wrote test/releases/${release}`);
} catch (error) {
  rmSync(target, { recursive: true });
  throw error;
} finally {
  await tearDown();
}
