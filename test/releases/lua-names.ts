import { readdirSync } from 'node:fs';
import { installPath } from '../../libs/runtime/install.js';
import { LuaBench } from '../support/lua.js';
import { builtInPages } from '../support/routes.js';

const GUI_DIR = installPath('services/gui');
/** The pages' own modules, which the reference leaves out too. */
const INTERNAL_MODULE = /^(ui|endpoints)\//;

const filesIn = (folder) => readdirSync(`${GUI_DIR}/${folder}`, { recursive: true, encoding: 'utf8' }).sort();

// Lists the globals and their fields, then those of the table that the module returns.
const listing = (module) => `
  local names = {}
  local function add(prefix, value)
    for key in pairs(type(value) == 'table' and value or {}) do names[#names + 1] = prefix .. key end
  end
  local module = ${module ? `require '${module}'` : 'nil'}
  add('', _G)
  for name, value in pairs(_G) do
    if value ~= _G then add(name .. '.', value) end
  end
  add('wiretop.request.', wiretop.request)
  add('file:', getmetatable(io.stdout).__index)
  add('MODULE.', module)
  if ${module === 'lsqlite3'} then add('db:', getmetatable(module.open(ntop.getDirs().workingdir))) end
  print(wiretop.json(names))`;

/** The names that a script or a link can use, read from a running Lua state and from the files that ship. */
export async function describeLuaNames() {
  const bench = new LuaBench({ seconds: 120 });
  const namesWith = async (module) =>
    JSON.parse(await bench.print(listing(module)))
      .filter((name) => !/[.:]__/.test(name))
      .sort();
  try {
    const globals = await namesWith(null);
    const names = {
      pages: builtInPages(),
      includes: ['scripts/lua/inc', 'httpdocs/inc'].flatMap((dir) => filesIn(dir).map((file) => `${dir}/${file}`)),
      globals,
    };
    for (const file of filesIn('scripts/lua/modules')) {
      if (!file.endsWith('.lua') || INTERNAL_MODULE.test(file)) continue;
      const module = file.slice(0, -'.lua'.length).replaceAll('/', '.');
      names[`require ${module}`] = (await namesWith(module)).filter((name) => !globals.includes(name));
    }
    return names;
  } finally {
    await bench.close();
  }
}

/** The released names that are gone, a line each. */
export function luaBreaks(released, current) {
  return Object.entries(released).flatMap(([group, names]) =>
    current[group] ? names.filter((name) => !current[group].includes(name)).map((name) => `${group}: ${name}`) : group,
  );
}
