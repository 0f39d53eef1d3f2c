import { messageOf } from '../../libs/runtime/errors.js';

export interface Finding {
  subject: string;
  /** `warn`: wiretop runs, but with less. `fail`: it does not run with these options. */
  level: 'ok' | 'warn' | 'fail';
  /** What was found and, unless all is well, how to mend it. */
  text: string;
}

/** `check` says what it found, or throws what is wrong. `remedy` follows a message that has none of its own. */
export async function examine(
  subject: string,
  check: () => string | Promise<string>,
  { level = 'fail', remedy = '' }: { level?: Finding['level']; remedy?: string } = {},
): Promise<Finding> {
  try {
    return { subject, level: 'ok', text: await check() };
  } catch (error) {
    return { subject, level, text: [messageOf(error).split('\n')[0], remedy].filter(Boolean).join('. ') };
  }
}
