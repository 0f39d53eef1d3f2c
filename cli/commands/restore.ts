import { restore } from '../../libs/backup/backup.js';
import { flag } from '../../libs/options/values.js';
import { UserError } from '../../libs/runtime/errors.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  usage: 'FOLDER [--replace] [-d DATA_DIR] [-r REDIS]',
  positionals: true,
  options: { replace: flag('Overwrite files and keys of the same names in an installation that has data.') },
  async run(options, words) {
    if (words.length !== 1) throw new UserError('restore takes the folder of one backup: wiretop restore FOLDER.');
    const { keys, files } = await restore(words[0], options, options.replace);
    console.log(`Restored ${keys} Redis keys and ${files} files.`);
    return 0;
  },
});
