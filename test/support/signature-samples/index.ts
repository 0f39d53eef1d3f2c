import { APPLICATIONS } from './applications.js';
import { ENTERTAINMENT } from './entertainment.js';
import { EVERYDAY } from './everyday.js';
import { INDUSTRIAL } from './industrial.js';
import { NETWORK } from './network.js';

export const SAMPLES = [...INDUSTRIAL, ...APPLICATIONS, ...NETWORK, ...EVERYDAY, ...ENTERTAINMENT];
