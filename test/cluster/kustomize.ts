import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, parseAllDocuments, stringify } from 'yaml';
import { installPath } from '../../libs/runtime/install.js';
import { scratchDir } from '../support/cli.js';

/** Rendering reads no cluster, and without a configuration kubectl knows of none. */
const env = { ...process.env, KUBECONFIG: '/dev/null' };
const version = spawnSync('kubectl', ['version', '--client', '-o', 'json'], { encoding: 'utf8', env });

export const HAS_KUBECTL = version.status === 0;

/** Debian 12's kubectl 1.20 holds Kustomize 2, which has other names for two fields. */
function inOldSpelling(folder) {
  const copy = scratchDir();
  cpSync(folder, copy, { recursive: true });
  for (const name of readdirSync(copy, { recursive: true }).filter((name) => name.endsWith('kustomization.yaml'))) {
    const { resources, patches = [], ...rest } = parse(readFileSync(join(copy, name), 'utf8'));
    const isFile = (resource) => resource.endsWith('.yaml');
    const fields = {
      resources: resources.filter(isFile),
      bases: resources.filter((resource) => !isFile(resource)),
      patchesStrategicMerge: patches.map(({ path }) => path),
    };
    writeFileSync(join(copy, name), stringify({ ...rest, ...fields }));
  }
  return copy;
}

export function render(overlay) {
  const isOld = parseInt(JSON.parse(version.stdout).clientVersion.minor) < 21;
  const folder = isOld ? inOldSpelling(installPath('k8s')) : installPath('k8s');
  const text = execFileSync('kubectl', ['kustomize', join(folder, 'overlays', overlay)], { encoding: 'utf8', env });
  return parseAllDocuments(text, { version: '1.1' }).map((document) => document.toJS());
}
