import { afterAll, describe, expect, it } from 'vitest';
import { LuaBench } from '../../../../test/support/lua.js';

const lua = new LuaBench();
afterAll(() => lua.close());

describe('numbers are doubles', () => {
  it.each([
    ['1500*2000000, 1024*1024*1024*4, 2147483647 + 1, -2147483648 - 1', '3000000000|4294967296|2147483648|-2147483649'],
    ['os.time() * 1000 > 1e12, 10/2, 10/4, 2^10, "" .. 10/2', 'true|5|2.5|1024|5'],
    ['#"abc" * 2000000000, #{1, 2} * 2000000000, select("#", 1, 2) * 2e9', '6000000000|4000000000|4000000000'],
    ['("x"):byte() * 100000000, ("ab"):find("b") * 2000000000', '12000000000|4000000000'],
    ['"1500" * "2000000", tonumber("3000000000") * 2, tonumber("0xFFFFFFFF")', '3000000000|6000000000|4294967295'],
    [
      '0xFFFFFFFF, tonumber("ffffffffff", 16), tonumber("12", 2), tonumber(" 1e3 ")',
      '4294967295|1099511627775|nil|1000',
    ],
    ['tonumber("."), tonumber(""), tonumber("1x"), tonumber({}), tonumber(nil)', 'nil|nil|nil|nil|nil'],
    [
      'math.floor(5e12 + 0.5), math.floor(7.9) * 1e9, math.max(1, 3e9), math.abs(-2^31)',
      '5000000000000|7000000000|3000000000|2147483648',
    ],
    ['1/0, -1/0, 0/0 ~= 0/0, 5 % 0 ~= 5 % 0, -7 % 3, 5e12 % 7, math.fmod(-7, 3)', 'inf|-inf|true|true|2|5|-1'],
    [
      '1e14, 1e15, 2^53, 0.1 + 0.2, 1/3, 1e-5, 123456789012345',
      '1e+14|1e+15|9.007199254741e+15|0.3|0.33333333333333|1e-05|1.2345678901234e+14',
    ],
    ['("abcdef"):sub(1.9, 6/2), ("x"):rep(2.5), ("abc"):sub(2, math.huge)', 'abc|xx|bc'],
    ['os.date("!%Y-%m-%d", 4102444800), os.time({year = 2100, month = 6, day = 1}) > 4e9', '2100-01-01|true'],
    ['table.concat({1, 2.5, 3e9}, ","), (("a"):gsub("a", 10/2))', '1,2.5,3000000000|5'],
  ])('%s', async (expressions, expected) => {
    expect(await lua.evaluate(expressions)).toBe(expected);
  });

  it('in loop counters, ipairs and table keys', async () => {
    const output = await lua.print(`
      for i = 2147483647, 2147483649 do print(i .. " ") end
      for i = 2, 2 do print(i * 2000000000 .. " ") end
      for i in ipairs({"a", "b"}) do print(i * 2000000000 .. " ") end
      for k in pairs({[3] = 1}) do print(k * 2000000000 .. " ") end
      print(10 / 2)`);
    expect(output).toBe('2147483647 2147483648 2147483649 4000000000 2000000000 4000000000 6000000000 5');
  });

  it.each([
    ['"%d %i %u", 5 * 1024^4, -3.9, 3e9', '5497558138880 -3 3000000000'],
    ['"%5d|%-5d|%05d|%+d|%.3d", 42, 42, -42, 1, 7', '   42|42   |-0042|+1|007'],
    ['"%x %X %#x %o %c", 2^40, 255, 255, 8, 65', '10000000000 FF 0xff 10 A'],
    [
      '"%.2f %8.3f %e %g %g %.14g", 1234.567, -1.5, 12345.678, 1e6, 100000, 0.1',
      '1234.57   -1.500 1.234568e+04 1e+06 100000 0.1',
    ],
    ['"%.0f %.0f %.1f %.2f %.2f", 0.5, 2.5, 0.25, 0.375, 1.005', '0 2 0.2 0.38 1.00'],
    ['"%s %s %5s %.2s %q 100%%", 3e9, nil, "a", "abc", "a\\"b"', '3000000000 nil     a ab "a\\"b" 100%'],
  ])('string.format(%s)', async (args, expected) => {
    expect(await lua.evaluate(`string.format(${args})`)).toBe(expected);
  });
});

describe('Lua 5.1', () => {
  it.each([
    ['os.date("!%c|%j %U %W %V %G %I%p %%c", 1609678805)', 'Sun Jan  3 13:00:05 2021|003 01 00 53 2020 01PM %c'],
    ['os.time(os.date("*t", 1700000000)), os.date("!*t", 0).wday', '1700000000|5'],
    ['_VERSION, table.getn({1, 2}), table.maxn({[9] = 1}), unpack({4, 5})', 'Lua 5.1|2|9|4|5'],
    ['loadstring("return 1 + ...")(2), math.pow(2, 3), math.mod(7, 4), math.log10(1000)', '3|8|3|3'],
    [
      'bit.band(0xFF00FF00, 0xF0F0), bit.lshift(1, 31), bit.rshift(-1, 28), bit.tohex(-1, 4)',
      '61440|-2147483648|15|ffff',
    ],
    ['require("bit") == bit, bit.bxor(5, 1, 2), bit.rol(0x80000001, 1), math.frexp(8)', 'true|6|3|0.5|4'],
    ['setfenv(function() return x end, {x = 7})(), getfenv(1) == _G, x', '7|true|nil'],
    ['coroutine.wrap(function() pcall(coroutine.yield, 8) end)(), select("#", table.remove({}, 3))', '8|0'],
    ['({["\\1\\35"] = 1})["\\18\\3"], "\\2" < "\\16", #"é"', 'nil|true|2'],
  ])('%s', async (expressions, expected) => {
    expect(await lua.evaluate(expressions)).toBe(expected);
  });

  it('prints the first argument only, with no newline', async () => {
    expect(await lua.print('print("a", "b") print(nil) print(true) print({}) print()')).toBe('aniltrue');
  });

  it('loads modules, also those that call module()', async () => {
    await lua.run('module(..., package.seeall) function twice(n) return tostring(n * 2) end', { name: 'modules/old' });
    expect(await lua.evaluate('old.twice(4), twice', 'require "old"')).toBe('8|nil');
  });

  it('gives each request a fresh state', async () => {
    await lua.print('leak = 1 string.leak = 1 wiretop.leak = 1 getmetatable("").leak = 1');
    expect(await lua.evaluate('leak, string.leak, wiretop.leak, getmetatable("").leak')).toBe('nil|nil|nil|nil');
  });

  it('reads a script with a byte order mark, a #! line and CRLF, and keeps its line numbers', async () => {
    await expect(lua.print('\ufeff#!/usr/bin/lua\r\nlocal a = 1\r\nerror("here")')).rejects.toThrow('.lua:3: here');
  });

  it('runs an edited script at once', async () => {
    for (const digit of '123') {
      const outcome = await lua.run(`print(${digit})`, { name: 'edited' });
      expect(outcome.failure ?? Buffer.from(outcome.response.body).toString()).toBe(digit);
    }
  });

  it('names the file and line of an error', async () => {
    await expect(lua.print('\n\nlocal x = nil + 1')).rejects.toThrow(/^lua\/page\d+\.lua:3: attempt to perform/);
    await expect(lua.print('\nif then')).rejects.toThrow(/^lua\/page\d+\.lua:2: unexpected symbol/);
    await expect(lua.print('\ndofile("none.lua")')).rejects.toThrow(/^lua\/page\d+\.lua:2: .*none\.lua/);
  });
});
