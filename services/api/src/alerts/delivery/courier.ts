import { existsSync } from 'node:fs';
import { Inject, Injectable } from '@nestjs/common';
import { newId } from '../../../../../libs/alerts/ids.js';
import { ALERT_TYPES } from '../../../../../libs/alerts/kinds.js';
import { scriptAlert } from '../../../../../libs/alerts/own-alerts.js';
import type { Recipient } from '../../../../../libs/alerts/schemas.js';
import { AlertSettings } from '../../../../../libs/alerts/settings-store.js';
import type { Options } from '../../../../../libs/options/options.js';
import { PreferenceStore } from '../../../../../libs/redis/preferences.js';
import { codeOf, messageOf } from '../../../../../libs/runtime/errors.js';
import { OPTIONS } from '../../../../../libs/service/tokens.js';
import { DeliveryLog } from './delivery-log.js';
import { Refused, type Message } from './message.js';
import { sendToLocalSyslog, sendToSyslogServer } from './syslog.js';
import { sendToWebhook } from './webhook.js';

export const LOCAL_SYSLOG = 'local-syslog';

function transmit(recipient: Recipient, message: Message): Promise<void> {
  if (recipient.id === LOCAL_SYSLOG) return sendToLocalSyslog(recipient.url, message);
  const url = new URL(recipient.url);
  return url.protocol.startsWith('http') ? sendToWebhook(recipient, message) : sendToSyslogServer(url, message);
}

/** Knows the recipients, and makes one attempt at a time to reach one. */
@Injectable()
export class Courier {
  /** Its `url` is the path of the socket. */
  readonly localSyslog: Recipient;

  constructor(
    @Inject(AlertSettings) private readonly settings: AlertSettings,
    @Inject(PreferenceStore) private readonly preferences: PreferenceStore,
    @Inject(DeliveryLog) private readonly log: DeliveryLog,
    @Inject(OPTIONS) private readonly options: Options,
  ) {
    const name = "This machine's syslog";
    this.localSyslog = { id: LOCAL_SYSLOG, name, url: options.syslogSocket, minLevel: 'info', secret: null };
  }

  /** Those that get alerts now. */
  async recipients(): Promise<Recipient[]> {
    const [configured, { alerts_syslog }] = await Promise.all([
      this.settings.recipients.all(),
      this.preferences.read(),
    ]);
    return alerts_syslog && existsSync(this.localSyslog.url) ? [this.localSyslog, ...configured] : configured;
  }

  /** Rejects with `Refused` if another attempt would be in vain. */
  async send(recipient: Recipient, message: Message, isLastAttempt: boolean): Promise<void> {
    try {
      await transmit(recipient, message);
    } catch (error) {
      // Failing on each of a name's addresses gives an error with a code and no message.
      const cause = messageOf(error) || (codeOf(error) ?? 'failed');
      await this.log.noteFailure(recipient.id, cause, isLastAttempt || error instanceof Refused);
      throw error instanceof Refused ? error : new Error(cause);
    }
    // The message has arrived, and must not be sent again for want of a note.
    await this.log.noteSuccess(recipient.id).catch(() => {});
  }

  async sendTest(recipient: Recipient): Promise<void> {
    if (this.options.disableAlerts) throw new Error('alerts are turned off by -H');
    const message = 'wiretop can deliver alerts here';
    const alert = scriptAlert({ id: newId(), level: 'info', code: ALERT_TYPES.script.code, message });
    await this.send(recipient, { event: 'test', alert }, true);
  }
}
