import { UNKNOWN_PROTOCOL } from '../../../../libs/flow/record.js';
import { portGuesser } from '../../../../libs/net/port-protocols.js';
import { sharedVerdict } from './findings.js';

/** The last layer. Gives a shared verdict whose confidence is `guess`, or `none` for Unknown. */
export const guessByPort = portGuesser((l7) => sharedVerdict(l7, 'guess'), sharedVerdict(UNKNOWN_PROTOCOL, 'none'));
