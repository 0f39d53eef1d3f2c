// Works out what may come next in a filter. It guesses from the last words alone; the server is the one that parses.

export interface Field {
  name: string;
  type: string;
  sided: boolean;
  operators: string[];
  help: string;
}

export interface Suggestion {
  text: string;
  help: string;
}

export interface Context {
  /** Where the word being typed starts, and that word without its opening quote. */
  start: number;
  typed: string;
  options: Suggestion[];
  /** The field whose values fit here. */
  valuesOf?: string;
}

const TOKEN = /"(?:\\.|[^"\\])*"?|[(),]|[=!<>~&|]+|[^\s(),"=!<>~&|]+/g;
const SIDES = ['src', 'dst', 'client', 'server'];
const JOINS = ['and', 'or'];
const OPENERS = [...JOINS, 'not', '&&', '||', '!'];

const plain = (words: string[]): Suggestion[] => words.map((text) => ({ text, help: '' }));
const described = (fields: Field[]): Suggestion[] => fields.map(({ name, help }) => ({ text: name, help }));

/** The words of the test that is being written, without the brackets that group tests. */
function currentTest(words: string[]): string[] {
  let test: string[] = [];
  for (const word of words) {
    const negatesOperator = word === 'not' && test.length > 0;
    if ((OPENERS.includes(word) && !negatesOperator) || (word === '(' && test.length === 0)) test = [];
    else test.push(word);
  }
  return test;
}

function whatFollows(test: string[], fields: Field[], keywords: string[]): Pick<Context, 'options' | 'valuesOf'> {
  const isField = (word: string): boolean => fields.some(({ name }) => name === word);
  const at = test.findIndex(isField);
  const field = fields.find(({ name }) => name === test[at]);
  const last = test.at(-1);
  if (last === undefined) {
    return {
      options: [...described(fields), ...plain(keywords.filter((word) => !JOINS.includes(word) && word !== 'in'))],
    };
  }
  if (!field) return { options: SIDES.includes(last) ? described(fields.filter(({ sided }) => sided)) : plain(JOINS) };
  if (field.type === 'flag') return { options: plain(JOINS) };
  if (at === test.length - 1) return { options: plain(field.operators), valuesOf: field.name };
  if (last === 'in') return { options: plain(['(']) };
  if (last === 'not') return { options: plain(['in']) };
  if (/^([=!<>~]+|[(,])$/.test(last)) return { options: [], valuesOf: field.name };
  return { options: plain(test.includes('(') && !test.includes(')') ? [',', ')'] : JOINS) };
}

/** `before` is the filter up to the caret. */
export function contextOf(before: string, fields: Field[], keywords: string[]): Context {
  const tokens = [...before.matchAll(TOKEN)];
  const last = tokens.at(-1);
  const isTyping =
    last !== undefined && last.index + last[0].length === before.length && /^[^(),=!<>~&|]/.test(last[0]);
  const words = (isTyping ? tokens.slice(0, -1) : tokens).map(([word]) => word.toLowerCase());
  return {
    start: isTyping ? last.index : before.length,
    typed: isTyping ? last[0].replace(/^"/, '') : '',
    ...whatFollows(currentTest(words), fields, keywords),
  };
}

/** Those that hold what was typed, in their text or help; first those that start with it. */
export function matching(options: Suggestion[], typed: string): Suggestion[] {
  const wanted = typed.toLowerCase();
  const starts = ({ text }: Suggestion): boolean => text.replace(/^"/, '').toLowerCase().startsWith(wanted);
  const holds = ({ text, help }: Suggestion): boolean =>
    wanted.length > 1 && `${text} ${help}`.toLowerCase().includes(wanted);
  return [...options.filter(starts), ...options.filter((option) => !starts(option) && holds(option))];
}
