import { badLine, contentLines, unquote, withoutTrailingComment, type Line } from '../text/user-file.js';
import { isLegacyHash, isPasswordHash } from './password-hash.js';
import { isUserName, labelSchema, networksSchema, ROLES, splitNetworks, USER_FIELDS, type UserField } from './user.js';

/** Values by `NAME.FIELD`. An empty value is left out. */
export type UserEntries = Map<string, string>;

export const entryKey = (name: string, field: UserField): string => `${name}.${field}`;

export function splitEntryKey(key: string): [name: string, field: UserField] {
  const dot = key.lastIndexOf('.');
  return [key.slice(0, dot), key.slice(dot + 1) as UserField];
}

const ENTRY = /^((?:ntopng\.)?user\.([^\s=]+)\.(\w+))\s*=\s*(.*)$/is;

const HEADER = '# wiretop users: user.NAME.password (a hash), .full_name, .group and .allowed_nets';

/** Gives the stored form of a value that is not empty, or throws the reason why it has none. */
const READERS: Record<UserField, (value: string) => string> = {
  password(value) {
    if (!isPasswordHash(value)) throw new Error('expected a hash; make one with: printf %s PASSWORD | md5sum');
    return isLegacyHash(value) ? value.trim().toLowerCase() : value;
  },
  full_name(value) {
    if (!labelSchema.safeParse(value).success) throw new Error('expected at most 128 characters, in UTF-8');
    return value;
  },
  group(value) {
    const role = ROLES.find((known) => known === value.toLowerCase());
    if (!role) throw new Error(`expected ${ROLES.join(' or ')}`);
    return role;
  },
  allowed_nets(value) {
    const networks = networksSchema.safeParse(splitNetworks(value));
    if (!networks.success) throw new Error(networks.error.issues[0].message);
    return networks.data.join(',');
  },
};

const valueIn = (text: string): string => unquote(withoutTrailingComment(text)).trim();

interface Entry {
  key: string;
  /** The key as the line spells it. */
  spelling: string;
  value: string;
  line: Line;
}

function parseLine(path: string, line: Line): Entry {
  const [, spelling, name, fieldText, rest] = ENTRY.exec(line.text) ?? [];
  if (!spelling) throw badLine(path, line, 'expected user.NAME.FIELD=VALUE, such as user.ann.group=administrator');
  if (!isUserName(name)) throw badLine(path, line, `"${name}" is no user name; use letters, digits and _ . @ + -`);
  const field = USER_FIELDS.find((known) => known === fieldText.toLowerCase());
  if (!field) throw badLine(path, line, `unknown field "${fieldText}"; use ${USER_FIELDS.join(', ')}`);
  try {
    const value = valueIn(rest);
    return { key: entryKey(name, field), spelling, value: value && READERS[field](value), line };
  } catch (error) {
    throw badLine(path, line, `bad ${field}: ${(error as Error).message}`);
  }
}

/** A later line wins over an earlier one. `path` is for messages. */
export function parseUsersFile(path: string, text: string): UserEntries {
  const entries = new Map(
    Array.from(contentLines(text), (line) => parseLine(path, line)).map(({ key, value }) => [key, value]),
  );
  return new Map([...entries].filter(([, value]) => value !== ''));
}

/** The plainest spelling that reads back as the value, if there is one. */
function quoted(value: string, comment = ''): string | undefined {
  return [value, `"${value}"`, `'${value}'`].find((text) => valueIn(text + comment) === value);
}

function writableName(name: string): string {
  const line = name
    .replace(/[\p{Cc}\u2028\u2029\u200b\ufeff]/gu, ' ')
    .slice(0, 128)
    .trim();
  return quoted(line) === undefined ? line.replaceAll('"', "'") : line;
}

/**
 * What can stand in the file for a value that is in Redis, where anything can be set. A bad value grants
 * nothing there, and what stands for it must grant nothing either.
 */
function writable(field: UserField, value: string): string | null {
  if (field === 'full_name') return writableName(value) || null;
  if (field === 'group') return value === 'administrator' ? value : 'unprivileged';
  try {
    return READERS[field](value) || null;
  } catch {
    return field === 'allowed_nets' ? '0.0.0.0/32' : null;
  }
}

/** Edits the text so that it holds `wanted`. Comments, order, line endings and unchanged lines stay as they are. */
export function updateUsersFile(path: string, text: string, wanted: UserEntries): string {
  const values = new Map([...wanted].map(([key, value]) => [key, writable(splitEntryKey(key)[1], value)]));
  const lines: (string | null)[] =
    text.trim() === '' ? [HEADER] : text.replace(/(\r\n|\r|\n)$/, '').split(/\r\n|\r|\n/);
  const missing = new Map(values);
  let changed = false;
  for (const { key, spelling, value, line } of Array.from(contentLines(text), (each) => parseLine(path, each))) {
    const now = values.get(key) ?? '';
    missing.delete(key);
    if (now === value) continue;
    const comment = line.text.slice(withoutTrailingComment(line.text).length);
    // A quote in the value may pair with one in the comment, which then has to go.
    const written = quoted(now, comment)?.concat(comment) ?? quoted(now);
    lines[line.number - 1] = now === '' ? null : `${spelling}=${written}`;
    changed = true;
  }
  const added = [...missing].flatMap(([key, value]) => (value ? `user.${key}=${quoted(value)}` : []));
  if (!changed && added.length === 0) return text;
  const ending = /\r\n|\r|\n/.exec(text)?.[0] ?? '\n';
  return [...lines, ...added].flatMap((line) => (line === null ? [] : line + ending)).join('');
}
