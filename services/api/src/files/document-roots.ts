import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { UserError } from '../../../../libs/runtime/errors.js';
import { installPath } from '../../../../libs/runtime/install.js';

export const ASSETS_DIR = installPath('dist/assets');
export const BUILT_IN_DOCS_DIR = installPath('services/gui/httpdocs');

/** As in ntopng, a relative `-1` is tried in the start directory, then in the install directory. */
export function overlayDocsDir(option: string | null): string | null {
  if (option === null) return null;
  const candidates = [resolve(option), resolve(installPath('services/gui'), option)];
  const found = candidates.find((path) => statSync(path, { throwIfNoEntry: false })?.isDirectory());
  if (!found) throw new UserError(`there is no folder ${option}. Check the value of -1.`);
  return found;
}
