import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { LuaBench, writeTree } from '../../../../../test/support/lua.js';

const lua = new LuaBench({ memoryMiB: 32, outputMiB: 1 });
const hurried = new LuaBench({ seconds: 2 });
afterAll(() => Promise.all([lua.close(), hurried.close()]));

describe('limits', () => {
  it('stop endless loops at their line, even under pcall', async () => {
    const loops = [
      '\nwhile true do end',
      '\nwhile true do pcall(function() while true do end end) end',
      '\nwhile true do coroutine.resume(coroutine.create(function() while true do end end)) end',
    ].map((source) => hurried.run(source));
    for (const { failure } of await Promise.all(loops)) {
      expect(failure?.message).toMatch(/^lua\/page\d\.lua:2: the script ran for longer than its time limit of 2 s$/);
    }
  });

  it('leave other pages served while one loops', async () => {
    const path = JSON.stringify(join(lua.root, 'data/go-on'));
    const loop = lua.print(`while not ntop.exists(${path}) do end print("released")`);
    await lua.print(`io.open(${path}, "w"):close()`);
    expect(await loop).toBe('released');
  });

  it('end the thread of a script that is stuck inside one library call', async () => {
    const { failure } = await hurried.run('string.find(("a"):rep(200), ("a-"):rep(30) .. "b")');
    expect(failure?.kind).toBe('time');
    expect(await hurried.print('print(1)')).toBe('1');
  });

  it.each([
    ['tables', 'local t = {} for i = 1, 1e9 do t[i] = {i} end'],
    ['doubling', 'local s = "x" while true do s = s .. s end'],
    ['many strings', 'local t = {} while true do pcall(function() t[#t + 1] = ("x"):rep(1e5) end) end'],
    ['string.rep', 'return ("x"):rep(2^40)'],
    ['table.concat', 'local t, s = {}, ("x"):rep(1e6) for i = 1, 1e4 do t[i] = s end return table.concat(t)'],
  ])('stop a script that fills memory by %s', async (_, source) => {
    expect((await lua.run(source)).failure?.message).toContain('memory limit of 32 MiB');
    expect(await lua.print('print(1)')).toBe('1');
  });

  it('do not count garbage', async () => {
    expect(await lua.print('for i = 1, 200 do local s = ("x"):rep(1e6) end print("done")')).toBe('done');
  });

  it.each([
    'while true do print(("x"):rep(1000)) end',
    'wiretop.respond(200, "text/plain", ("x"):rep(2e6))',
    'local f = io.open(ntop.getDirs().workingdir .. "/big", "w") while true do f:write(("x"):rep(1000)) end',
  ])('stop too much output: %s', async (source) => {
    expect((await lua.run(source)).failure?.kind).toBe('output');
  });

  it('turn endless recursion into an error', async () => {
    expect((await lua.run('local function f() return 1 + f() end f()')).failure?.message).toMatch(/overflow|memory/);
  });
});

it('offers no shell, JavaScript, bytecode or hooks', async () => {
  const names =
    'os.execute, io.popen, package.loadlib, string.dump, debug.sethook, debug.getregistry, js, os.getenv("PATH")';
  expect(await lua.evaluate(names)).toBe(Array(8).fill('nil').join('|'));
  expect(await lua.evaluate('(pcall(require, "fs")), (pcall(require, "js")), (load("\\27Lua"))')).toBe(
    'false|false|nil',
  );
});

it('ends only the script on os.exit', async () => {
  expect(await lua.print('print("a") pcall(os.exit, 1) print("b")')).toBe('a');
});

describe('files', () => {
  const data = join(lua.root, 'data');
  const secrets = [
    'redis/dump.rdb',
    'redis/log',
    'ssl/wiretop-cert.pem',
    'accounts.txt',
    'wiretop.log',
    '../httpdocs/ssl/a.pem',
  ];
  writeTree(data, Object.fromEntries([...secrets, '../outside.txt', '0/notes.txt'].map((name) => [name, 'text'])));
  symlinkSync(join(lua.root, 'outside.txt'), join(data, 'link'));
  symlinkSync(join(lua.root, 'new.txt'), join(data, 'dangling'));

  it('are read and written under the data directory', async () => {
    const output = await lua.print(`
      local path = "${data}/mine/a.txt"
      assert(ntop.mkdir("${data}/mine"))
      assert(io.open(path, "w")):write("12 one\\n", 3e9, "\\n\\nlast"):close()
      local file = assert(io.open(path))
      print(table.concat({file:read("*n", "*l")}, ","))
      print(" " .. file:seek("end") .. " " .. tostring(file:read()))
      for line in io.lines(path) do print("[" .. line .. "]") end
      assert(os.rename(path, path .. "2"))
      print(next(ntop.readdir("${data}/mine")))
      assert(os.remove(path .. "2"))
      print(select(2, io.open(path)))`);
    expect(output).toBe(
      `12, one 23 nil[12 one][3000000000][][last]a.txt2${data}/mine/a.txt: No such file or directory`,
    );
  });

  it.each([...secrets, '../outside.txt', 'link'])('%s is out of reach', async (name) => {
    const path = `"${data}/${name}"`;
    const attempts = `(io.open(${path})), (loadfile(${path})), ntop.dumpFile(${path}), ntop.exists(${path}), (os.remove(${path}))`;
    expect(await lua.evaluate(attempts)).toBe('nil|nil|nil|false|nil');
    expect(readFileSync(join(data, name), 'utf8')).toBe('text');
  });

  it.each(['../scripts/lua/new.lua', '../httpdocs/new.js', 'dangling', '0/flows/new.sqlite'])(
    '%s cannot be written',
    async (name) => {
      expect(await lua.evaluate(`io.open("${data}/${name}", "w")`)).toMatch(/^nil\|.*Permission denied/);
      expect(existsSync(join(data, name))).toBe(false);
    },
  );

  it('of an interface are hidden from a user who is held to some networks', async () => {
    const source = `print(ntop.exists("${data}/0/notes.txt"))`;
    expect(await lua.print(source, { administrator: false })).toBe('true');
    expect(await lua.print(source, { administrator: false, allNetworks: false })).toBe('false');
  });

  it('of an overlay stand in for the built-in ones, under either name', async () => {
    writeTree(lua.root, { 'httpdocs/inc/header.inc': 'mine' });
    const output = await lua.print(`
      local dirs = ntop.getDirs()
      ntop.dumpFile(dirs.installdir .. "/httpdocs/inc/header.inc")
      print(ntop.exists(dirs.scriptdir .. "/lua/modules/lua_utils.lua"))`);
    expect(output).toBe('minetrue');
  });
});
