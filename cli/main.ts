import { existsSync } from 'node:fs';
import { inheritedOptions } from '../libs/launcher/inherited-options.js';
import { printableConfig } from '../libs/options/describe.js';
import { OPTIONS, type Options } from '../libs/options/options.js';
import { OptionReader } from '../libs/options/parse.js';
import { closestWord } from '../libs/options/suggest.js';
import { codeOf, EXIT_USER_ERROR, UserError } from '../libs/runtime/errors.js';
import { productVersion } from '../libs/runtime/install.js';
import { printable } from '../libs/text/printable.js';
import { COMMANDS } from './command-list.js';
import type { Command } from './command.js';

const WHOLE_SYSTEM = 'all';

async function loadCommand(name: string): Promise<Command> {
  return ((await import(`./commands/${name}.ts`)) as { default: Command }).default;
}

function report(message: string): void {
  process.stderr.write(`wiretop: ${printable(message)}\n`);
}

function configFileOf(words: string[]): string | undefined {
  if (words.length > 1) throw new UserError(`unexpected "${words[1]}". Quote a value that holds blanks.`);
  const [file] = words;
  const command = file && !existsSync(file) && closestWord(file, Object.keys(COMMANDS));
  if (command) throw new UserError(`"${file}" is neither a command nor a file. Did you mean "wiretop ${command}"?`);
  return file;
}

/** The command line wins over the configuration file, and that over the environment. */
function readOptions(command: Command, args: string[]): { options: Options; positionals: string[] } {
  const table = { ...OPTIONS, ...command.options };
  const words = new OptionReader(table).readArguments(args);
  const configFile = command.positionals ? undefined : configFileOf(words);
  const reader = new OptionReader(table);
  reader.readEnvironment(process.env);
  if (configFile) reader.readFile(configFile);
  reader.readArguments(args);
  reader.warnings.forEach(report);
  return { options: reader.values, positionals: words };
}

function print(text: string): number {
  process.stdout.write(`${text}\n`);
  return 0;
}

async function main(args: string[]): Promise<number> {
  const name = Object.hasOwn(COMMANDS, args[0]) ? args[0] : WHOLE_SYSTEM;
  const command = await loadCommand(name);
  const inherited = inheritedOptions();
  if (inherited) return command.run(inherited, []);

  const { options, positionals } = readOptions(command, name === WHOLE_SYSTEM ? args : args.slice(1));
  if (options.version) return print(`wiretop ${productVersion()}`);
  if (options.printConfig) return print(JSON.stringify(printableConfig(OPTIONS, options), null, 2));
  if (options.help) {
    const { commandHelp, generalHelp } = await import('./help.js');
    return print(name === WHOLE_SYSTEM ? generalHelp() : commandHelp(name, command));
  }
  return command.run(options, positionals);
}

/** Exits once output is written, even if a library has left a handle open. */
function exit(status: number): void {
  process.stdout.write('', () => process.stderr.write('', () => process.exit(status)));
}

// A reader that has gone, such as `head`, is no fault of ours.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (codeOf(error) === 'EPIPE' && stream === process.stdout) process.exit(0);
  });
}

main(process.argv.slice(2)).then(exit, (error: unknown) => {
  if (error instanceof UserError) report(error.message);
  else console.error(error);
  exit(error instanceof UserError ? EXIT_USER_ERROR : 1);
});
