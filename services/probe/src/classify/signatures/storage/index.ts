import { fileTransfer } from './file-transfer.js';
import { ledgers } from './ledgers.js';
import { nfs } from './nfs.js';
import { peerToPeer } from './peer-to-peer.js';

export const STORAGE = [fileTransfer, ledgers, nfs, peerToPeer].flat();
