import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

function findPackageRoot(): string {
  let dir = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(dir, 'package.json')) && dir !== dirname(dir)) dir = dirname(dir);
  return dir;
}

/** The package's root, whether this code runs from the sources or from `dist`. */
export const INSTALL_DIR = findPackageRoot();

export function installPath(...parts: string[]): string {
  return join(INSTALL_DIR, ...parts);
}

/** The compiled form of the source file `NAME.worker.ts`. */
export function workerFile(name: string): string {
  return installPath('dist', `${name}.worker.js`);
}

function manifest(): { version: string; engines: { node: string } } {
  return JSON.parse(readFileSync(installPath('package.json'), 'utf8'));
}

export function productVersion(): string {
  return manifest().version;
}

export function oldestNodeVersion(): string {
  return manifest().engines.node.replace('>=', '');
}
