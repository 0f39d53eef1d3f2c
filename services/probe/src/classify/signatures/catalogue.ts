import { modbus } from './industrial/modbus.js';
import type { Signature } from './signature.js';

export const SIGNATURES: readonly Signature[] = [modbus].flat();
