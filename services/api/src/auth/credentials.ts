import type { IncomingMessage } from 'node:http';
import { parse } from 'cookie';
import { decodeUserText } from '../../../../libs/text/user-file.js';

export interface PasswordClaim {
  name: string;
  /** The ways to read what was sent; one must fit. */
  passwords: string[];
}

/** Node reads header bytes as Latin-1, while curl sends UTF-8. */
const headerText = (value: string): string => decodeUserText(Buffer.from(value, 'latin1'));

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function cookiesOf(request: IncomingMessage): Record<string, string | undefined> {
  return parse(request.headers.cookie ?? '', { decode: headerText });
}

function authorization(request: IncomingMessage, scheme: string): string | null {
  const [, sent, value] = /^(\S+) +(\S+)$/.exec(request.headers.authorization ?? '') ?? [];
  return sent?.toLowerCase() === scheme ? value : null;
}

export const sessionIdOf = (request: IncomingMessage): string | null => cookiesOf(request).session ?? null;

export const bearerTokenOf = (request: IncomingMessage): string | null => authorization(request, 'bearer');

export function basicClaimOf(request: IncomingMessage): PasswordClaim | null {
  const encoded = authorization(request, 'basic');
  const match = encoded === null ? null : /^([^:]*):(.*)$/s.exec(decodeUserText(Buffer.from(encoded, 'base64')));
  return match && { name: match[1], passwords: [match[2]] };
}

/** `user=NAME; password=PASSWORD`, either as typed after `curl --cookie` or percent-encoded as libraries send it. */
export function cookieClaimOf(request: IncomingMessage): PasswordClaim | null {
  const { user, password } = cookiesOf(request);
  if (!user || !password) return null;
  return { name: percentDecoded(user), passwords: [...new Set([password, percentDecoded(password)])] };
}
