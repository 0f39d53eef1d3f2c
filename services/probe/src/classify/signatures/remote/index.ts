import { desktops } from './desktops.js';
import { shells } from './shells.js';

export const REMOTE = [desktops, shells].flat();
