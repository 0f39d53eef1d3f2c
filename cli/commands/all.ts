import { UserError } from '../../libs/runtime/errors.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  usage: '[options]',
  run: () => Promise.reject(new UserError('name a command. Run "wiretop --help" for the list.')),
});
