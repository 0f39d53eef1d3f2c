import type { TimelineData } from '../../../../libs/contracts/activity-queries.js';
import type { HistoryEntry, MinuteTalkers } from '../../../../libs/redis/history-stream.js';
import { decodeBatch } from '../../../../libs/wire/native/decode.js';
import { splitByPeriod } from '../store/split.js';
import type { IntakeEntry } from './consumers.js';

export function decodeEntry({ body, kind, ...header }: HistoryEntry): IntakeEntry {
  if (kind === 'talkers') return { ...header, kind, talkers: JSON.parse(body.toString()) as MinuteTalkers };
  if (kind === 'timelines') return { ...header, kind, timelines: JSON.parse(body.toString()) as TimelineData[] };
  const batch = decodeBatch(body);
  return { ...header, kind, batch, slices: splitByPeriod(batch.records) };
}
