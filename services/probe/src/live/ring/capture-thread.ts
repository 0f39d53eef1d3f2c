import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { SourceReport } from '../../../../../libs/flow/batch.js';
import { UserError } from '../../../../../libs/runtime/errors.js';
import { workerFile } from '../../../../../libs/runtime/install.js';
import type { News, Order, ThreadSetup } from './messages.js';

export interface ThreadListener {
  notice(message: string): void;
  records(body: Buffer): void;
  report(report: SourceReport): void;
}

/** The main thread's handle on a capture thread. */
export class CaptureThread {
  /** Resolves once the thread has loaded all that it needs. */
  readonly ready: Promise<void>;
  /** Resolves after its last message, and rejects if it fails. */
  readonly ended: Promise<unknown>;
  /** As of its latest report. */
  activeFlows = 0;
  private readonly worker: Worker;

  constructor(setup: ThreadSetup, listener: ThreadListener) {
    this.worker = new Worker(workerFile('capture'), { workerData: setup });
    this.ended = once(this.worker, 'exit');
    this.ready = new Promise((resolve, reject) => {
      this.ended.catch(reject);
      this.worker.on('message', (news: News) => {
        switch (news.type) {
          case 'ready':
            return resolve();
          case 'refused':
            return reject(new UserError(news.message));
          case 'notice':
            return listener.notice(news.message);
          case 'records':
            return listener.records(Buffer.from(news.body.buffer, news.body.byteOffset, news.body.length));
          case 'report':
            this.activeFlows = news.report.activeFlows;
            return listener.report(news.report);
        }
      });
    });
  }

  send(order: Order): void {
    this.worker.postMessage(order);
  }
}
