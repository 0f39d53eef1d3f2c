import type { Options, ValuesOf } from '../libs/options/options.js';
import type { OptionTable } from '../libs/options/spec.js';

/** The default export of each file in `commands/`. */
export interface Command<Own extends OptionTable = OptionTable> {
  /** What follows the command's name in help, such as `FILE [options]`. */
  usage: string;
  /** Options beyond the common ones. */
  options?: Own;
  /** The command takes words that are not options. Otherwise one such word is a configuration file. */
  positionals?: boolean;
  /** Resolves with the exit status. Throws a UserError for a fault that the user can mend. */
  run(options: Options & ValuesOf<Own>, positionals: string[]): Promise<number>;
}

export function defineCommand<Own extends OptionTable = Record<never, never>>(command: Command<Own>): Command<Own> {
  return command;
}
