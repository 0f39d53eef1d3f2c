import { DATABASE } from './database/index.js';
import { EVERYDAY } from './everyday/index.js';
import { GAMES } from './games/index.js';
import { INDUSTRIAL } from './industrial/index.js';
import { MANAGEMENT } from './management/index.js';
import { MEDIA } from './media/index.js';
import { MESSAGING } from './messaging/index.js';
import { REMOTE } from './remote/index.js';
import { ROUTING } from './routing/index.js';
import { STORAGE } from './storage/index.js';
import { VPN } from './vpn/index.js';
import type { Signature } from './signature.js';

export const SIGNATURES: readonly Signature[] = [
  DATABASE,
  EVERYDAY,
  GAMES,
  INDUSTRIAL,
  MANAGEMENT,
  MEDIA,
  MESSAGING,
  REMOTE,
  ROUTING,
  STORAGE,
  VPN,
].flat();
