import { filterError } from './syntax.js';

export const MAX_FILTER_LENGTH = 4096;

export interface Token {
  kind: 'word' | 'quoted' | 'symbol' | 'end';
  /** As typed, without quotes. */
  text: string;
  /** What the grammar compares: a word in lower case or a symbol in its usual spelling. Empty for quoted text. */
  key: string;
  column: number;
}

const SYNONYMS: Record<string, string> = { '&&': 'and', '||': 'or', '!': 'not', '==': '=', '=~': '~' };

const TOKEN = /(\s+)|(&&|\|\||[=!<>]=|[=!]~|[=!<>~(),])|"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'|([^\s"'&|=!<>~(),]+)/sy;

function tokenize(text: string): Token[] {
  if (text.length > MAX_FILTER_LENGTH) {
    throw filterError(`a filter may have at most ${MAX_FILTER_LENGTH} characters`, MAX_FILTER_LENGTH + 1);
  }
  const tokens: Token[] = [];
  for (let at = 0; at < text.length; at = TOKEN.lastIndex) {
    const column = at + 1;
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(text);
    if (!match) {
      const stray = text[at];
      throw filterError(`"'`.includes(stray) ? 'this quote is never closed' : `write "${stray}${stray}"`, column);
    }
    const [, blank, symbol, doubleQuoted, singleQuoted, word] = match;
    if (symbol) tokens.push({ kind: 'symbol', text: symbol, key: SYNONYMS[symbol] ?? symbol, column });
    else if (word) tokens.push({ kind: 'word', text: word, key: word.toLowerCase(), column });
    else if (!blank) {
      const unescaped = (doubleQuoted ?? singleQuoted).replace(/\\(["'\\])/g, '$1');
      tokens.push({ kind: 'quoted', text: unescaped, key: '', column });
    }
  }
  return tokens;
}

/** A cursor over a filter's tokens. Past the last one it gives `end` tokens. */
export class Tokens {
  private readonly list: Token[];
  private readonly end: Token;
  private at = 0;

  constructor(text: string) {
    this.list = tokenize(text);
    this.end = { kind: 'end', text: '', key: '', column: text.length + 1 };
  }

  peek(ahead = 0): Token {
    return this.list[this.at + ahead] ?? this.end;
  }

  next(): Token {
    return this.list[this.at++] ?? this.end;
  }

  /** Steps over the coming tokens if they are these. */
  take(...keys: string[]): boolean {
    const found = keys.every((key, ahead) => this.peek(ahead).key === key);
    if (found) this.at += keys.length;
    return found;
  }

  expected(what: string): Error {
    const { kind, text, column } = this.peek();
    return filterError(`expected ${what} but found ${kind === 'end' ? 'the end' : `"${text}"`}`, column);
  }
}

/** Any text as one value of a filter: `name = ${quoteFilterValue(name)}`. */
export function quoteFilterValue(value: string | number): string {
  const text = String(value);
  const plain = /^[\w.:/@-]+$/.test(text) && !/^(and|or|not|in)$/i.test(text);
  return plain ? text : `"${text.replace(/["\\]/g, '\\$&')}"`;
}
