import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { UserError } from '../../../../libs/runtime/errors.js';
import { installPath } from '../../../../libs/runtime/install.js';

export const GUI_DIR = installPath('services/gui');
export const ASSETS_DIR = installPath('dist/assets');
export const BUILT_IN_DOCS_DIR = installPath('services/gui/httpdocs');

/** As in ntopng, a relative `-1`, `-2` or `-3` is tried in the start directory, then in the install directory. */
export function overlayDir(path: string | null, option: string): string | null {
  if (path === null) return null;
  const candidates = [resolve(path), resolve(GUI_DIR, path)];
  const found = candidates.find((dir) => statSync(dir, { throwIfNoEntry: false })?.isDirectory());
  if (!found) throw new UserError(`there is no folder ${path}. Check the value of ${option}.`);
  return found;
}
