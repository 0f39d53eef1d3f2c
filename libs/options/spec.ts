/** One row of the options table. `--help`, the reference, the parser and the `Options` type all come from it. */
export interface OptionSpec<Value> {
  short?: string;
  /** The argument's name in help. An option without one is a flag. */
  argument?: string;
  /** The argument may be left out if the next word does not match this. */
  optionalArgument?: RegExp;
  /** Each use adds a value. For other options the last use wins. */
  repeats?: boolean;
  /** Must be plain JSON, like every parsed value: the supervisor hands options to its services as JSON. */
  fallback: Value;
  /** The default in words, where `fallback` does not say it well. */
  fallbackText?: string;
  help: string;
  /** Hides secrets from `--print-config`. */
  redact?(value: Value): unknown;
  /**
   * Throws an Error that says what is expected. A repeating option gives a list of one. `warn` is for a value that is
   * accepted but not followed as written.
   */
  parse(text: string, warn?: (message: string) => void): Value;
}

export type OptionTable = Record<string, OptionSpec<unknown>>;

/** The option `maxNumFlows` is `--max-num-flows`, and `WIRETOP_MAX_NUM_FLOWS` in the environment. */
export function longName(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function environmentName(key: string): string {
  return `WIRETOP_${longName(key).replaceAll('-', '_').toUpperCase()}`;
}
