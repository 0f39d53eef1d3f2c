import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { UserError } from '../runtime/errors.js';
import { decodeUserText } from '../text/user-file.js';

async function askHidden(name: string): Promise<string> {
  const noEcho = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: noEcho, terminal: true, historySize: 0 });
  const lines = terminal.on('SIGINT', () => terminal.close())[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string> => {
    process.stderr.write(prompt);
    const { done, value } = await lines.next();
    process.stderr.write('\n');
    if (done) throw new UserError('cancelled; nothing was changed.');
    return value;
  };
  try {
    const password = await ask(`New password for ${name} (empty for a random one): `);
    if (password !== '' && password !== (await ask('Again: '))) throw new UserError('the passwords differ. Try again.');
    return password;
  } finally {
    terminal.close();
  }
}

/** Asks twice on a terminal; otherwise takes the first line of standard input. Empty if none is given. */
export async function readNewPassword(name: string): Promise<string> {
  if (process.stdin.isTTY) return askHidden(name);
  return decodeUserText(await buffer(process.stdin)).split(/\r?\n/)[0];
}
