import { integer, text } from '../values.js';

export const scriptOptions = {
  httpdocsDir: text('PATH', 'Static files that overlay the built-in ones.', { short: '1' }),
  scriptsDir: text('PATH', 'Scripts that overlay the built-in ones: /lua/x.lua runs PATH/lua/x.lua.', { short: '2' }),
  callbacksDir: text('PATH', 'Periodic scripts: second.lua, minute.lua, hourly.lua and daily.lua.', { short: '3' }),
  scriptTimeout: integer(10, [1, 3600], 'Seconds for which one Lua script may run.'),
  scriptMemory: integer(256, [16, 4096], 'MiB of memory that one Lua script may use.'),
  scriptOutput: integer(64, [1, 1024], 'MiB that one Lua script may print, or write to one file.'),
};
