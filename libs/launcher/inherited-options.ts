import type { Options } from '../options/options.js';

// The environment, not the command line, so that passwords do not show in `ps`.
const VARIABLE = 'WIRETOP_SUPERVISED_OPTIONS';

/** The environment for a process that is to run with exactly these options. */
export function environmentWithOptions(options: Options): NodeJS.ProcessEnv {
  return { ...process.env, [VARIABLE]: JSON.stringify(options) };
}

/** The options that a parent wiretop process gave this one, if any. */
export function inheritedOptions(): Options | null {
  const json = process.env[VARIABLE];
  return json ? (JSON.parse(json) as Options) : null;
}
