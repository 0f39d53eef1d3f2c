import { backUp } from '../../libs/backup/backup.js';
import { UserError } from '../../libs/runtime/errors.js';
import { printable } from '../../libs/text/printable.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  usage: 'FOLDER [-d DATA_DIR] [-r REDIS]',
  positionals: true,
  async run(options, words) {
    if (words.length !== 1) throw new UserError('backup takes one folder, which it makes: wiretop backup FOLDER.');
    const { keys, files } = await backUp(words[0], options, (message) =>
      console.error(`wiretop: ${printable(message)}`),
    );
    console.log(`Saved ${keys} Redis keys and ${files} files in ${words[0]}.`);
    return 0;
  },
});
