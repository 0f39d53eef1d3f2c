import { flag, integer } from '../../libs/options/values.js';
import { UserError } from '../../libs/runtime/errors.js';
import { summaryPrinter, type Printer } from '../../services/probe/src/read/printer.js';
import { readCapture } from '../../services/probe/src/read/read-capture.js';
import { TablePrinter } from '../../services/probe/src/read/table-printer.js';
import { defineCommand } from '../command.js';

async function printerFor(options: { json: boolean; summary: boolean; top: number }): Promise<Printer> {
  if (options.summary) return summaryPrinter;
  if (!options.json) return new TablePrinter(options.top);
  return (await import('../../services/probe/src/read/json-printer.js')).jsonPrinter;
}

export default defineCommand({
  usage: 'FILE [options]',
  positionals: true,
  options: {
    json: flag('Print a line of JSON for each flow, then one with the summary.'),
    summary: flag('Do the same work, but print only the summary line.'),
    top: integer(20, [1, 100_000], 'Flows in the table.'),
  },
  async run(options, [path, extra]) {
    if (path === undefined) throw new UserError('read needs a capture. Name a file, or - for standard input.');
    if (extra !== undefined) {
      throw new UserError(`unexpected "${extra}": read takes one file. To read several, name a file that lists them.`);
    }
    return readCapture(path, options, await printerFor(options));
  },
});
