import { z } from 'zod';
import type { Scope } from '../contracts/traffic-queries.js';
import { parseNetwork } from '../net/cidr.js';

/** Always exists and is always an administrator, so that nobody can lock everyone out. */
export const ADMIN = 'admin';
/** Who a visitor is under `-l`. No account has this name. */
export const NO_LOGIN = 'nologin';

export const ROLES = ['administrator', 'unprivileged'] as const;
export type Role = (typeof ROLES)[number];

export const MAX_PASSWORD_LENGTH = 1024;
const MAX_ALLOWED_NETWORKS = 256;
const EVERY_NETWORK = ['0.0.0.0/0', '::/0'];

/** ntopng's names, which end both the Redis keys and the keys of the users file. */
export const USER_FIELDS = ['password', 'full_name', 'group', 'allowed_nets'] as const;
export type UserField = (typeof USER_FIELDS)[number];
export type UserFields = Partial<Record<UserField, string>>;

export interface User {
  name: string;
  fullName: string;
  role: Role;
  allowedNetworks: Scope;
  passwordHash: string;
}

export const userNameSchema = z
  .string()
  .regex(/^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.@+-]{0,63}$/u, 'expected up to 64 letters, digits and _ . @ + -')
  .refine((name) => name !== NO_LOGIN, 'that name is reserved');

export const passwordSchema = z
  .string()
  .min(1, 'expected at least one character')
  .max(MAX_PASSWORD_LENGTH, `expected at most ${MAX_PASSWORD_LENGTH} characters`);

/** One line of text that a person chose. */
export const labelSchema = z
  .string()
  .trim()
  .max(128, 'expected at most 128 characters')
  .regex(/^[^\p{Cc}\u2028\u2029]*$/u, 'expected one line of text');

const networkSchema = z.string().transform((text, context) => {
  const network = parseNetwork(text);
  if (!network) context.addIssue({ code: 'custom', message: `"${text}" is not a network such as 10.0.0.0/8` });
  return network?.cidr ?? z.NEVER;
});

export const networksSchema = z.array(networkSchema).max(MAX_ALLOWED_NETWORKS);

export const isUserName = (name: string): boolean => userNameSchema.safeParse(name).success;

export function splitNetworks(text: string): string[] {
  return text.split(/[\s,;]+/).filter(Boolean);
}

/** An entry that is no network grants nothing, so a slip with redis-cli never widens a user's view. */
function scopeOf(allowedNets = ''): Scope {
  const entries = splitNetworks(allowedNets);
  const cidrs = entries.flatMap((entry) => parseNetwork(entry)?.cidr ?? []);
  return entries.length === 0 || EVERY_NETWORK.every((cidr) => cidrs.includes(cidr)) ? null : cidrs;
}

/** An account exists while it has a password. */
export function userFrom(name: string, fields: UserFields): User | null {
  if (!fields.password) return null;
  return {
    name,
    fullName: fields.full_name ?? '',
    role: name === ADMIN || fields.group === 'administrator' ? 'administrator' : 'unprivileged',
    allowedNetworks: scopeOf(fields.allowed_nets),
    passwordHash: fields.password,
  };
}
