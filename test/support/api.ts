import { createHash } from 'node:crypto';
import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { text } from 'node:stream/consumers';
import { freePort, scratchDir, startWiretop } from './cli.js';
import { ADMIN_PASSWORD, apiClient, basicAuth } from './system.js';
import { until } from './wait.js';

export const md5 = (password) => createHash('md5').update(password).digest('hex');

/** Runs the api alone on a Redis from `startRedis`, and waits for its URL unless `wait` is false. */
export async function startApiService(redis, args = [], { env, wait = true, keepAccount = true, ...options } = {}) {
  const port = await freePort();
  const own = [...(keepAccount ? ['-s'] : []), '-d', scratchDir(), '-r', redis.path, '-w', `127.0.0.1:${port}`];
  const run = startWiretop(['api', ...own, ...args], {
    env: { WIRETOP_ADMIN_PASSWORD: ADMIN_PASSWORD, ...env },
    ...options,
  });
  if (wait) await until('the api to serve', () => run.child.exitCode !== null || run.stdout.includes('\n'));
  if (run.child.exitCode !== null) throw new Error(`the api did not start: ${run.stderr}`);
  return Object.assign(run, apiClient(`http://127.0.0.1:${port}`), { port });
}

/**
 * One request, with the path and headers exactly as given and no redirect followed.
 * `json` or `form` is the body; `from` is the loopback address to send from.
 */
export function send(url, path, { method, headers, json, form, from, ...options } = {}) {
  const body = json ? JSON.stringify(json) : form && String(new URLSearchParams(form));
  const bodyHeaders = body && {
    'content-type': json ? 'application/json' : 'application/x-www-form-urlencoded',
    'content-length': Buffer.byteLength(body),
  };
  const settings = { path, method: method ?? (body ? 'POST' : 'GET'), localAddress: from, agent: false, ...options };
  return new Promise((resolve, reject) => {
    (url.startsWith('https') ? httpsRequest : httpRequest)(url, {
      ...settings,
      headers: { ...bodyHeaders, ...headers },
    })
      .on('error', reject)
      .on('response', (response) => {
        const { statusCode: status, headers } = response;
        const isJson = (body) => body && headers['content-type']?.includes('json');
        text(response).then(
          (body) => resolve({ status, headers, text: body, json: isJson(body) ? JSON.parse(body) : undefined }),
          reject,
        );
      })
      .end(body && Buffer.from(body));
  });
}

/** A function like `send` that always adds these headers. */
export function sender(url, always) {
  return (path, options = {}) => send(url, path, { ...options, headers: { ...always, ...options.headers } });
}

export const withPassword = (url, user = 'admin', password = ADMIN_PASSWORD) =>
  sender(url, { authorization: basicAuth(user, password) });

export const cookiesFrom = (answer) =>
  (answer.headers['set-cookie'] ?? []).map((cookie) => cookie.split(';')[0]).join('; ');

/** Logs in by the form. The result sends requests with the session and its CSRF token. */
export async function logIn(url, user = 'admin', password = ADMIN_PASSWORD) {
  const answer = await send(url, '/authorize.html', { form: { user, password } });
  const cookie = cookiesFrom(answer);
  if (!cookie) throw new Error(`${user} could not log in: ${answer.headers.location}`);
  const { csrfToken } = (await send(url, '/api/v1/me', { headers: { cookie } })).json;
  const id = /session=(\w+)/.exec(cookie)[1];
  return Object.assign(sender(url, { cookie, 'x-csrf-token': csrfToken }), { cookie, csrfToken, id });
}
