import { createHmac } from 'node:crypto';
import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import type { Recipient } from '../../../../../libs/alerts/schemas.js';
import { lineOf, Refused, SEND_LIMIT_MS, type Message } from './message.js';

/** Besides 5xx. */
const WORTH_RETRYING = [408, 425, 429];

/** Chat services show `text`, and would take angle brackets in it for links and mentions. */
function bodyOf(message: Message): string {
  const text = lineOf(message).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return JSON.stringify({ version: 1, event: message.event, text, alert: message.alert });
}

function post(url: URL, headers: Record<string, string>, body: string): Promise<number> {
  const signal = AbortSignal.timeout(SEND_LIMIT_MS);
  return new Promise((resolve, reject) => {
    (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, { method: 'POST', headers, agent: false, signal })
      .on('error', (error) => reject(signal.aborted ? new Error(`no answer in ${SEND_LIMIT_MS / 1000} s`) : error))
      .on('response', (response) => {
        resolve(response.statusCode ?? 0);
        response.destroy();
      })
      .end(body);
  });
}

/** Follows no redirect: only the configured address ever gets an alert. */
export async function sendToWebhook({ url, secret }: Recipient, message: Message): Promise<void> {
  const body = bodyOf(message);
  const headers: Record<string, string> = {
    'Content-Type': 'application/json',
    'User-Agent': 'wiretop',
    'X-Wiretop-Delivery': `${message.alert.id}-${message.event}`,
  };
  if (secret) headers['X-Wiretop-Signature'] = `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`;
  const status = await post(new URL(url), headers, body);
  if (status >= 200 && status < 300) return;
  throw new (status >= 500 || WORTH_RETRYING.includes(status) ? Error : Refused)(`it answered ${status}`);
}
