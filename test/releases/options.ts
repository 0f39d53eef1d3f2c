import { COMMANDS } from '../../cli/command-list.js';
import { OPTIONS } from '../../libs/options/options.js';
import { environmentName, longName } from '../../libs/options/spec.js';

/** Lists are objects, and what is absent has no key, so that a later release that adds to them still matches. */
const setOf = (words) => Object.fromEntries(words.map((word) => [word, true]));

function promisesOf(key, { short, argument, optionalArgument, repeats, fallback }) {
  return {
    environment: environmentName(key),
    default: fallback,
    ...(short && { short }),
    ...(repeats && { repeats }),
    ...(argument && { takesValue: true }),
    ...((!argument || optionalArgument) && { standsAlone: true }),
    ...(/^[a-z\d]+(\|[a-z\d]+)+$/.test(argument) && { choices: setOf(argument.split('|')) }),
  };
}

const describeTable = (table) =>
  Object.fromEntries(Object.entries(table).map(([key, spec]) => [`--${longName(key)}`, promisesOf(key, spec)]));

/** All of the command line that a release promises to keep. */
export async function describeCommandLine() {
  const commands = {};
  for (const name of Object.keys(COMMANDS)) {
    const { usage, options = {} } = (await import(`../../cli/commands/${name}.ts`)).default;
    const actions = usage.replace(/\[.*?\]/g, '').match(/(?<![-\w])[a-z]+/g) ?? [];
    commands[name] = { actions: setOf(actions), options: describeTable(options) };
  }
  return { options: describeTable(OPTIONS), commands };
}
