import { workerData } from 'node:worker_threads';
import { messageOf } from '../../../../../libs/runtime/errors.js';
import { decodeEntry } from '../../intake/decode-entry.js';
import { serveCalls } from '../../threads/serve-calls.js';
import { Retention } from './retention.js';
import { wallTime } from './schema.js';
import { SeriesStore } from './series-store.js';
import type { SeriesWriter, WriterSettings } from './writer-thread.js';

const settings = workerData as WriterSettings;
const store = new SeriesStore({ ...settings, now: wallTime });
const stopping = new AbortController();

serveCalls<SeriesWriter>({
  accept({ entry, body, preferences }) {
    if (preferences) store.preferences = preferences;
    store.accept(decodeEntry({ ...entry, body: Buffer.from(body) }));
  },
  commit() {
    store.commit();
    return { refusals: store.refusals, setAside: store.setAside };
  },
  rollback: () => store.rollback(),
  async retain() {
    const total = { hosts: 0, days: 0, failure: null as string | null };
    for (const id of store.interfaceIds()) {
      if (stopping.signal.aborted) break;
      try {
        const { hosts, days } = await new Retention(store, id, settings, stopping.signal).apply();
        total.hosts += hosts;
        total.days += days;
      } catch (error) {
        total.failure = messageOf(error);
      }
    }
    return total;
  },
  stopRetaining: () => stopping.abort(),
});
