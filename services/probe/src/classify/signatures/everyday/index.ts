import { directory } from './directory.js';
import { ftp } from './ftp.js';
import { localNetwork } from './local-network.js';
import { mail } from './mail.js';
import { smb } from './smb.js';
import { time } from './time.js';
import { web } from './web.js';

export const EVERYDAY = [directory, ftp, localNetwork, mail, smb, time, web].flat();
