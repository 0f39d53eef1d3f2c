import { CSRF_TOKEN, PREFIX } from './page.js';

interface ErrorBody {
  error?: { message?: string };
}

/** Calls a route under /api/v1 with the page's session. A failure throws an error whose message is fit to show. */
export async function callApi<Result>(method: string, path: string, body?: unknown): Promise<Result> {
  const response = await fetch(`${PREFIX}/api/v1${path}`, {
    method,
    headers: { 'X-CSRF-Token': CSRF_TOKEN, ...(body === undefined ? {} : { 'Content-Type': 'application/json' }) },
    body: body === undefined ? undefined : JSON.stringify(body),
  }).catch((cause: unknown) => {
    throw new Error('wiretop does not answer. Check that it is running, then try again.', { cause });
  });
  const answer: unknown = await response.json().catch(() => null);
  if (response.ok) return answer as Result;
  throw new Error((answer as ErrorBody | null)?.error?.message ?? `wiretop answered with status ${response.status}.`);
}
