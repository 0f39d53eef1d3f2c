import { setTimeout as delay } from 'node:timers/promises';

/** Polls until `probe` gives something truthy, and returns that. A throw counts as "not yet". */
export async function until(what, probe, limitMs = 60_000) {
  const deadline = Date.now() + limitMs;
  let cause;
  while (Date.now() < deadline) {
    try {
      const value = await probe();
      if (value) return value;
    } catch (error) {
      cause = error;
    }
    await delay(50);
  }
  throw new Error(`gave up waiting for ${what}`, { cause });
}
