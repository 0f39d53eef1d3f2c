import { listDevices } from '../libs/net/devices.js';
import { describeOptions } from '../libs/options/describe.js';
import { OPTION_GROUPS } from '../libs/options/options.js';
import { COMMANDS } from './command-list.js';
import type { Command } from './command.js';

export function generalHelp(): string {
  return [
    'Usage: wiretop [options]          run the whole system on this host\n' +
      '       wiretop CONFIG_FILE        the same, with one option a line\n' +
      '       wiretop COMMAND [options]',
    `Commands:\n${Object.entries(COMMANDS)
      .map(([name, summary]) => `  ${name.padEnd(11)}${summary}`)
      .join('\n')}`,
    ...Object.entries(OPTION_GROUPS).map(([heading, table]) => `${heading}:\n${describeOptions(table)}`),
    'Each option is also read from the environment: --data-dir is WIRETOP_DATA_DIR.',
    `Interfaces:\n${listDevices()
      .map((device, index) => `  ${index + 1}. ${device.name}${device.up ? '' : ' (down)'}`)
      .join('\n')}`,
  ].join('\n\n');
}

export function commandHelp(name: string, command: Command): string {
  const own = command.options ? [describeOptions(command.options)] : [];
  const common = 'Run "wiretop --help" for the options that all commands share.';
  return [`Usage: wiretop ${name} ${command.usage}`, `${COMMANDS[name]}.`, ...own, common].join('\n\n');
}
