// The parts are the lines of a users file. The last is also a value that is written into it, and must read back.
import assert from 'node:assert/strict';
import { parseUsersFile, updateUsersFile } from '../../../libs/accounts/users-file-format.js';
import { UserError } from '../../../libs/runtime/errors.js';
import { decodeUserText } from '../../../libs/text/user-file.js';
import { joined, textParts, unlessRefused, type Target } from '../target.js';

const LINES = [
  '# users',
  'user.ann.password=21232F297A57A5A743894A0E4A801FC3 # admin',
  'ntopng.user.ann.full_name = "Ann # 1"',
  'user.ann.group=Administrator\r',
  'user.ann.allowed_nets=10.0.0.0/255.0.0.0, fd00::/8',
];

function check(text: string, value: string) {
  const entries = unlessRefused(UserError, () => parseUsersFile('users', text));
  if (!entries) return;
  const rewritten = (base, wanted) => parseUsersFile('users', updateUsersFile('users', base, wanted));
  assert.deepEqual(rewritten(text, entries), entries);
  assert.deepEqual(rewritten('', entries), entries);
  for (const field of ['password', 'full_name', 'group', 'allowed_nets']) {
    const key = `ann.${field}`;
    const changed = rewritten(text, new Map([...entries, [key, value]]));
    assert.deepEqual(changed, rewritten('', new Map([...entries, [key, value]])));
    assert.deepEqual(new Map([...changed, [key, '']]), new Map([...entries, [key, '']]), 'another entry has changed');
  }
}

export const target: Target = {
  covers: /accounts\/(users-file-format|user)\.ts|text\/user-file/,
  seeds: () => [textParts(...LINES, 'Ann "A" O\'Neil'), ...LINES.map((line) => textParts(line, '10.0.0.0/8'))],
  run: (input) => check(decodeUserText(joined(input.slice(0, -1), '\n')), String(input.at(-1))),
};
