import { Info } from 'luxon';
import { handOverHistory } from '../../libs/launcher/data-owner.js';
import { flag, textOr } from '../../libs/options/values.js';
import { UserError } from '../../libs/runtime/errors.js';
import { importFolder } from '../../services/historian/src/import/import-folder.js';
import { defineCommand } from '../command.js';

function parseZone(value: string): string {
  if (!Info.normalizeZone(value).isValid) throw new Error('expected a time zone such as Europe/Rome or UTC+2');
  return value;
}

export default defineCommand({
  usage: 'DIR [-i INTERFACE] [-d DATA_DIR] [options]',
  positionals: true,
  options: {
    timeZone: textOr('system', 'ZONE', 'The zone in which ntopng named the files. It dates rows that have no time.', {
      parse: parseZone,
      fallbackText: "this machine's",
    }),
    reversed: flag('Read IN_BYTES and IN_PKTS as sent by the server, as some builds of 2014 wrote them.'),
  },
  async run(options, [source, extra]) {
    if (source === undefined) throw new UserError("import needs a folder. Name ntopng's data directory.");
    if (extra !== undefined) throw new UserError(`unexpected "${extra}": import takes one folder.`);
    const status = await importFolder(source, options);
    handOverHistory(options.dataDir);
    return status;
  },
});
