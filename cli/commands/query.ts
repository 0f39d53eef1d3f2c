import { DateTime } from 'luxon';
import { HISTORY_DIMENSIONS, MAX_DIMENSIONS, type HistoryDimension } from '../../libs/contracts/history-queries.js';
import { FLOW_SORTS } from '../../libs/contracts/traffic-queries.js';
import type { OptionSpec } from '../../libs/options/spec.js';
import { choice, flag, integer, text } from '../../libs/options/values.js';
import { TABLE_FORMATS } from '../../libs/text/table-text.js';
import { runQuery } from '../../services/historian/src/query/run-query.js';
import { defineCommand } from '../command.js';

const UNIT_SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };

function parseTime(value: string): number {
  if (/^\d+(\.\d+)?$/.test(value)) return Number(value);
  const [, count, unit] = /^-?(\d+(?:\.\d+)?)([smhdw])$/.exec(value) ?? [];
  if (unit) return Date.now() / 1000 - Number(count) * UNIT_SECONDS[unit];
  const time = value === 'now' ? DateTime.now() : DateTime.fromISO(value.replace(' ', 'T'), { zone: 'utc' });
  if (!time.isValid) throw new Error('expected Unix seconds, a time such as 2025-03-04T15:00, or an age such as 2h');
  return time.toSeconds();
}

const time = (help: string): OptionSpec<number | null> => ({
  argument: 'TIME',
  help,
  fallback: null,
  parse: parseTime,
});

const groupBy: OptionSpec<HistoryDimension[]> = {
  argument: 'LIST',
  help: `Print the largest groups instead of flows. Up to ${MAX_DIMENSIONS} of: ${HISTORY_DIMENSIONS.join(', ')}.`,
  fallback: [],
  parse(value) {
    const words = value.toLowerCase().split(',');
    const known = words.flatMap((word) => HISTORY_DIMENSIONS.filter((dimension) => dimension === word.trim()));
    if (known.length === words.length && known.length <= MAX_DIMENSIONS) return known;
    throw new Error(`expected up to ${MAX_DIMENSIONS} of ${HISTORY_DIMENSIONS.join(', ')}`);
  },
};

export default defineCommand({
  usage: '[FILTER] [-i INTERFACE] [-d DATA_DIR] [options]',
  positionals: true,
  options: {
    from: time(
      'Start of the range: Unix seconds, an ISO 8601 time (UTC unless it has an offset), or an age such as 2h.',
    ),
    to: time('End of the range, which is not included.'),
    groupBy,
    sort: text('KEY', `KEY, or KEY:desc, of: ${FLOW_SORTS.join(', ')}.`, {
      fallbackText: 'bytes:desc in a table, else the order of storage',
    }),
    limit: integer(0, [1, Number.MAX_SAFE_INTEGER], 'Most rows to print.', {
      fallbackText: '20 in a table, sorted or grouped, else all',
    }),
    format: choice(['table', ...TABLE_FORMATS], 'Form of the output.'),
    json: flag('The same as --format jsonl.'),
  },
  run: (options, words) => runQuery(words.join(' '), options.json ? { ...options, format: 'jsonl' } : options),
});
