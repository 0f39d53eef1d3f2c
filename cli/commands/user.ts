import type { z } from 'zod';
import { Accounts, type UserChanges } from '../../libs/accounts/accounts.js';
import { randomPassword } from '../../libs/accounts/password-hash.js';
import { readNewPassword } from '../../libs/accounts/password-prompt.js';
import {
  ADMIN,
  labelSchema,
  networksSchema,
  passwordSchema,
  ROLES,
  splitNetworks,
  userNameSchema,
} from '../../libs/accounts/user.js';
import { userView } from '../../libs/accounts/user-view.js';
import { UsersFile } from '../../libs/accounts/users-file.js';
import { QueryError } from '../../libs/contracts/query-error.js';
import { withRedisConnection } from '../../libs/launcher/redis-connection.js';
import type { Options } from '../../libs/options/options.js';
import { choice, flag, text } from '../../libs/options/values.js';
import { UserError } from '../../libs/runtime/errors.js';
import { printable } from '../../libs/text/printable.js';
import { alignedText } from '../../libs/text/table.js';
import { defineCommand } from '../command.js';

const USAGE = 'add NAME | passwd NAME | remove NAME | list';

/** Resolves with what to print. */
type Action = (accounts: Accounts) => Promise<string>;

function checked<Value>(what: string, schema: z.ZodType<Value>, input: unknown): Value {
  const result = schema.safeParse(input);
  if (!result.success) throw new UserError(`bad ${what}: ${result.error.issues[0].message}.`);
  return result.data;
}

/** `note` shows the password if it was made up. */
async function newPassword(name: string, option: string | null): Promise<{ password: string; note: string }> {
  const given = option ?? (await readNewPassword(name));
  const password = checked('password', passwordSchema, given || randomPassword());
  return { password, note: given ? '' : ` Password: ${password}` };
}

async function list(accounts: Accounts, asJson: boolean): Promise<string> {
  const users = (await accounts.users.list()).map(userView);
  if (asJson) return JSON.stringify(users);
  const rows = users.map(({ name, role, allowedNetworks, fullName }) => [
    name,
    role,
    allowedNetworks ? allowedNetworks.join(',') || 'none' : 'all',
    fullName,
  ]);
  return alignedText([['name', 'role', 'networks', 'full name'], ...rows]).trimEnd();
}

async function planAdd(name: string, passwordOption: string | null, settings: UserChanges): Promise<Action> {
  const { password, note } = await newPassword(name, passwordOption);
  return async (accounts) => `Added ${name} (${(await accounts.add(name, { ...settings, password })).role}).${note}`;
}

async function planPasswd(name: string, passwordOption: string | null): Promise<Action> {
  const { password, note } = await newPassword(name, passwordOption);
  return async (accounts) => {
    // Before the first start there is no admin yet.
    if (name === ADMIN && !(await accounts.users.find(ADMIN))) await accounts.ensureAdmin(password);
    else await accounts.change(name, { password });
    return `Set the password of ${name}, and ended their sessions.${note}`;
  };
}

function perform(options: Options, action: Action): Promise<string> {
  const file = UsersFile.open(options.usersFile);
  const problemAtOpen = file?.problem;
  return withRedisConnection(options, async (redis) => {
    const accounts = new Accounts(redis);
    try {
      await file?.merge(redis, accounts);
      const result = await action(accounts);
      await file?.merge(redis, accounts);
      for (const problem of new Set([problemAtOpen, file?.problem])) {
        if (problem) process.stderr.write(`wiretop: ${printable(problem)}\n`);
      }
      return result;
    } catch (error) {
      throw error instanceof QueryError ? new UserError(`${error.message}. See "wiretop user list".`) : error;
    }
  });
}

export default defineCommand({
  usage: `${USAGE} [options]`,
  positionals: true,
  options: {
    password: text('PASSWORD', 'The new password. Other users of this machine can see it here.', {
      fallbackText: 'asked for, or the first line of standard input; a random one if that is empty',
      redact: (password) => password && '***',
    }),
    role: choice(ROLES, 'For add.', { fallback: 'unprivileged' }),
    fullName: text('TEXT', 'For add.'),
    allowedNetworks: text('NETWORKS', 'For add: the networks that the user may see, apart by commas.', {
      fallbackText: 'all',
    }),
    json: flag('For list: print JSON.'),
  },
  async run(options, [verb, word, extra]) {
    const isComplete = verb === 'list' ? word === undefined : ['add', 'passwd', 'remove'].includes(verb) && word;
    if (!isComplete || extra !== undefined) throw new UserError(`expected: wiretop user ${USAGE}`);
    const name = verb === 'list' ? '' : checked('user name', userNameSchema, word);

    // All input is read first, so that Redis is not kept waiting on a prompt.
    let action: Action = (accounts) => list(accounts, options.json);
    if (verb === 'remove') action = (accounts) => accounts.remove(name).then(() => `Removed ${name}.`);
    if (verb === 'passwd') action = await planPasswd(name, options.password);
    if (verb === 'add') {
      action = await planAdd(name, options.password, {
        role: options.role,
        fullName: checked('--full-name', labelSchema, options.fullName ?? ''),
        allowedNetworks: checked('--allowed-networks', networksSchema, splitNetworks(options.allowedNetworks ?? '')),
      });
    }
    process.stdout.write(`${await perform(options, action)}\n`);
    return 0;
  },
});
