import { text } from '../values.js';

export const scriptOptions = {
  httpdocsDir: text('PATH', 'Static files that overlay the built-in ones.', { short: '1' }),
  scriptsDir: text('PATH', 'Scripts that overlay the built-in ones: /lua/x.lua runs PATH/lua/x.lua.', { short: '2' }),
  callbacksDir: text('PATH', 'Periodic scripts: second.lua, minute.lua, hourly.lua and daily.lua.', { short: '3' }),
};
