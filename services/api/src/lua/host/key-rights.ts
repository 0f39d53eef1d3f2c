// Which Redis keys a script may touch. Keys that ntopng and wiretop do not claim are the scripts' own.
import { networkMatcher } from '../../../../../libs/net/cidr.js';
import { canonicalAddress } from '../../../../../libs/net/ip.js';
import { PREFERENCES } from '../../../../../libs/redis/preferences.js';
import type { Caller } from '../../auth/caller.js';
import type { Principal } from './service.js';

/** The services' own state, job queues and sessions. */
const INTERNAL = /^(wiretop:|bull:|(ntopng\.)?sessions\.)/;
const ACCOUNT = /^(ntopng\.)?user\./;
const NTOPNG = /^ntopng\./;
/** A host's cached JSON or name. */
const ABOUT_HOST = /^(?:([\da-f.:]+)\.\d+\.json|ntopng\.dns\.cache\.(.+))$/i;
/** Under `ntopng.prefs.NAME.`, these belong to an interface, whose name a user may share. */
const INTERFACE_SETTING = /^name$|_not_idle$/;

function isOwnPreference({ name }: Caller, key: string): boolean {
  const prefix = `ntopng.prefs.${name}.`;
  const setting = key.slice(prefix.length);
  return key.startsWith(prefix) && /^\w+$/.test(setting) && !INTERFACE_SETTING.test(setting);
}

export function maySee({ scope }: Caller, address: string): boolean {
  const ip = canonicalAddress(address);
  return scope === null || (ip !== null && networkMatcher(scope)(ip));
}

export function mayRead({ caller }: Principal, key: string): boolean {
  if (INTERNAL.test(key)) return false;
  const host = ABOUT_HOST.exec(key);
  if (host && !ACCOUNT.test(key)) return maySee(caller, host[1] ?? host[2]);
  if (caller.role === 'administrator' || isOwnPreference(caller, key)) return true;
  return !ACCOUNT.test(key) && !NTOPNG.test(key);
}

export function mayWrite({ caller, deliberate }: Principal, key: string): boolean {
  if (INTERNAL.test(key)) return false;
  const isGuarded =
    ACCOUNT.test(key) || (Object.hasOwn(PREFERENCES, key.replace(/^ntopng\.prefs\./, '')) && NTOPNG.test(key));
  if (caller.role === 'administrator') return deliberate || !isGuarded;
  return isOwnPreference(caller, key) || ![ACCOUNT, NTOPNG, ABOUT_HOST].some((claimed) => claimed.test(key));
}
