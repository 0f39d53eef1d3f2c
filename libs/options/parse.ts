import { messageOf, UserError } from '../runtime/errors.js';
import { excerpt } from '../text/printable.js';
import { readUserLines, unquote, withoutTrailingComment } from '../text/user-file.js';
import { LATER_NTOPNG_OPTIONS, laterMeaningOf } from './later-ntopng.js';
import { fallbacksOf, type ValuesOf } from './options.js';
import { environmentName, longName, type OptionSpec, type OptionTable } from './spec.js';
import { closestWord } from './suggest.js';

/** It comes with text copied from a web page, and looks like a blank. */
const NO_BREAK_SPACE = '\u00a0';

/** Gathers settings in layers: a later layer's list replaces an earlier one's, and within a layer it grows. */
export class OptionReader<Table extends OptionTable> {
  readonly values: ValuesOf<Table>;
  readonly warnings: string[] = [];
  private readonly keys = new Map<string, string>();
  private listsInLayer = new Set<string>();

  constructor(private readonly table: Table) {
    this.values = fallbacksOf(table);
    for (const [key, spec] of Object.entries(table)) {
      this.keys.set(`--${longName(key)}`, key);
      if (spec.short) this.keys.set(`-${spec.short}`, key);
    }
  }

  /** An empty variable counts as unset, which is how Compose passes one. Lists are apart by `;` or line breaks. */
  readEnvironment(environment: NodeJS.ProcessEnv): void {
    this.listsInLayer = new Set();
    for (const [key, spec] of Object.entries(this.table)) {
      const name = environmentName(key);
      const value = environment[name];
      if (!value) continue;
      const parts = spec.repeats ? value.split(/[;\n]/).map((part) => part.trim()) : [value];
      for (const part of parts.filter(Boolean)) this.set(key, part, name);
    }
  }

  /** One option a line. The value starts after the first `=` or blank, so it may hold more of either. */
  readFile(path: string): void {
    this.listsInLayer = new Set();
    for (const line of readUserLines(path, 'configuration file')) {
      const where = `${path}:${line.number}: `;
      const match = /^(-[^\s=]+)\s*=?\s*(.*)$/s.exec(withoutTrailingComment(line.text));
      if (!match) throw new UserError(`${where}expected an option, such as -i=eth0 or --interface=eth0`);
      const [, name, value] = match;
      const key = this.lookUp(laterMeaningOf(name, value !== ''), where);
      if (key) this.set(key, unquote(value).replaceAll(NO_BREAK_SPACE, ' '), where + name);
    }
  }

  /** Returns the words that are not options. */
  readArguments(args: readonly string[]): string[] {
    this.listsInLayer = new Set();
    const positionals: string[] = [];
    const rest = [...args];
    for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
      if (word === '--') positionals.push(...rest.splice(0));
      else if (word === '-' || !word.startsWith('-')) positionals.push(word);
      else this.readOption(word, rest);
    }
    return positionals;
  }

  /** Takes the option's value from the front of `rest` if it is not attached. */
  private readOption(word: string, rest: string[]): void {
    const isLong = word.startsWith('--');
    const [, name, equals, attached] = (isLong ? /^([^=]*)(=?)(.*)$/s : /^(..)(=?)(.*)$/s).exec(word) ?? [];
    const hasValue = Boolean(equals || attached) || (rest.length > 0 && !/^-./.test(rest[0]));
    const key = this.lookUp(laterMeaningOf(name, hasValue), '');
    if (!key) {
      if (!equals && !attached && LATER_NTOPNG_OPTIONS.get(name) && !rest[0]?.startsWith('-')) rest.shift();
      return;
    }
    const spec = this.table[key];
    // What is attached to an option that needs no value may be further flags, but a digit never is.
    const { argument, optionalArgument } = spec;
    const takesAttached = optionalArgument ? optionalArgument.test(attached) || /^\d/.test(attached) : argument;
    if (!takesAttached && !equals && attached) {
      rest.unshift(`-${attached}`);
      this.set(key, '', name);
    } else {
      this.set(key, equals || attached ? attached : takeValue(name, spec, rest), name);
    }
  }

  private lookUp(name: string, where: string): string | null {
    const key = this.keys.get(name);
    if (key) return key;
    if (LATER_NTOPNG_OPTIONS.has(name)) {
      this.warnings.push(`${where}${name} is an option of a later ntopng that wiretop lacks; it is ignored.`);
      return null;
    }
    const close = name.length > 2 ? closestWord(excerpt(name), this.keys.keys()) : null;
    const remedy = close ? `Did you mean ${close}?` : 'Run "wiretop --help" for the list.';
    throw new UserError(`${where}unknown option ${excerpt(name)}. ${remedy}`);
  }

  private set(key: string, text: string, where: string): void {
    const spec = this.table[key];
    const values: Record<string, unknown> = this.values;
    try {
      const value = spec.parse(text, (message) => this.warnings.push(`${where}: ${message}.`));
      if (this.listsInLayer.has(key)) (values[key] as unknown[]).push(...(value as unknown[]));
      else values[key] = value;
      if (spec.repeats) this.listsInLayer.add(key);
    } catch (error) {
      const shown = spec.redact ? '' : ` "${excerpt(text)}"`;
      throw new UserError(`${where}: bad value${shown}: ${messageOf(error)}.`, { cause: error });
    }
  }
}

function takeValue(name: string, spec: OptionSpec<unknown>, rest: string[]): string {
  const isOptional = spec.optionalArgument !== undefined;
  if (isOptional ? !spec.optionalArgument?.test(rest[0] ?? '') : !spec.argument) return '';
  const value = rest.shift();
  if (value === undefined && !isOptional) throw new UserError(`${name} needs a value: write ${name} ${spec.argument}.`);
  return value ?? '';
}
