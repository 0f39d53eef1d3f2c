// `io`, on the files that the sandbox allows. Standard output and error go to the api's log.
import { runOf, type Run } from '../run.js';
import { toText } from '../vm/bytes.js';
import { lauxlib, lua } from '../vm/fengari.js';
import { argument, badArgument, isAbsent, push, raise, textArgument } from '../vm/stack.js';
import { Tag, type Library, type NativeFunction, type State, type Table, type Value } from '../vm/types.js';
import { fromLua, toLua } from '../vm/values.js';
import { orFailure } from './failure.js';
import { OpenFile } from './open-file.js';

const MAX_OPEN_FILES = 64;
const MODE = /^([rwa])b?(\+?)b?$/;

type ReadFormat = string | number;

/** Collects pieces into lines for the log. */
class Console {
  closed = false;
  private line = '';

  constructor(private readonly run: Run) {
    run.atEnd(() => this.close());
  }

  write(bytes: Uint8Array): void {
    const lines = (this.line + toText(bytes)).split('\n');
    this.line = lines.pop()!;
    for (const line of lines) this.run.log('info', line);
  }

  close(): void {
    if (this.line) this.run.log('info', this.line);
    this.line = '';
  }
}

const streams = new WeakMap<object, OpenFile | Console>();
const handleMetatable = (run: Run): Table => toLua(run.L, { __index: methods }).value as Table;

function handleFor(run: Run, stream: OpenFile | Console): Value {
  const handle = toLua(run.L, {});
  (handle.value as Table).metatable = run.once(handleMetatable);
  streams.set(handle.value as Table, stream);
  return handle;
}

const consoleHandle = (run: Run): Value => handleFor(run, new Console(run));
const defaults = (run: Run): { input?: Value; output: Value } => ({ output: run.once(consoleHandle) });

function openFiles(run: Run): Set<OpenFile> {
  const files = new Set<OpenFile>();
  run.atEnd(() => files.forEach((file) => file.close()));
  return files;
}

function openFile(run: Run, path: string, flags: string): Value {
  const files = run.once(openFiles);
  for (const file of files) if (file.closed) files.delete(file);
  if (files.size >= MAX_OPEN_FILES) throw new Error(`${path}: a script may keep ${MAX_OPEN_FILES} files open`);
  const file = new OpenFile(flags === 'r' ? run.files.readable(path) : run.files.writable(path), flags, run.budget);
  files.add(file);
  return handleFor(run, file);
}

const streamOf = (handle: Value): OpenFile | Console | undefined =>
  handle.type === Tag.table ? streams.get(handle.value as Table) : undefined;

function self(L: State): OpenFile | Console {
  const stream = streamOf(argument(L, 1)) ?? badArgument(L, 1, 'FILE* expected');
  return stream.closed ? raise(L, 'attempt to use a closed file') : stream;
}

function selfFile(L: State): OpenFile {
  const stream = self(L);
  return stream instanceof OpenFile ? stream : raise(L, 'the console cannot be read');
}

function formatsFrom(L: State, first: number): ReadFormat[] {
  const formats: ReadFormat[] = [];
  for (let i = first; i <= lua.lua_gettop(L); i++) formats.push(fromLua(argument(L, i)) as ReadFormat);
  return formats.length > 0 ? formats : ['l'];
}

function readOne(L: State, file: OpenFile, format: ReadFormat): unknown {
  if (typeof format === 'number') return file.read(format);
  const letter = String(format).replace('*', '')[0];
  if (letter === 'a') return file.read(Infinity) ?? '';
  if (letter === 'n') return file.readNumber();
  return letter === 'l' || letter === 'L' ? file.readLine(letter === 'L') : raise(L, 'invalid format for read');
}

function lineIterator(file: OpenFile, formats: ReadFormat[], closeAtEnd: boolean): NativeFunction {
  return (L) => {
    if (file.closed) raise(L, 'file is already closed');
    const results = formats.map((format) => readOne(L, file, format));
    if (results[0] === undefined && closeAtEnd) file.close();
    return push(L, ...results);
  };
}

const methods: Library = {
  close(L) {
    self(L).close();
    return push(L, true);
  },
  flush: (L) => push(L, true),
  lines: (L) => push(L, lineIterator(selfFile(L), formatsFrom(L, 2), false)),
  read: (L) => orFailure(L, () => lineIterator(selfFile(L), formatsFrom(L, 2), false)(L)),
  seek(L) {
    const whence = isAbsent(L, 2) ? 'cur' : textArgument(L, 2);
    return orFailure(L, () => push(L, selfFile(L).seek(whence, lauxlib.luaL_optinteger(L, 3, 0))));
  },
  setvbuf: (L) => push(L, true),
  write: (L) =>
    orFailure(L, () => {
      for (let i = 2; i <= lua.lua_gettop(L); i++) self(L).write(lauxlib.luaL_checkstring(L, i));
      return push(L, argument(L, 1));
    }),
};

function onDefault(side: 'input' | 'output', method: string): NativeFunction {
  return (L) => {
    push(L, runOf(L).once(defaults)[side] ?? raise(L, 'there is no standard input'));
    lua.lua_insert(L, 1);
    return methods[method]!(L);
  };
}

function chooseDefault(side: 'input' | 'output', flags: string): NativeFunction {
  return (L) => {
    const chosen = runOf(L).once(defaults);
    if (streamOf(argument(L, 1))) chosen[side] = toLua(L, argument(L, 1));
    else if (!isAbsent(L, 1)) chosen[side] = openFile(runOf(L), textArgument(L, 1), flags);
    return push(L, chosen[side]);
  };
}

const functions: Library = {
  close: (L) => (isAbsent(L, 1) ? onDefault('output', 'close') : methods.close!)(L),
  flush: methods.flush!,
  input: chooseDefault('input', 'r'),
  lines(L) {
    if (isAbsent(L, 1)) return onDefault('input', 'lines')(L);
    const file = streamOf(openFile(runOf(L), textArgument(L, 1), 'r')) as OpenFile;
    return push(L, lineIterator(file, formatsFrom(L, 2), true));
  },
  open(L) {
    const path = textArgument(L, 1);
    const mode = MODE.exec(isAbsent(L, 2) ? 'r' : textArgument(L, 2)) ?? badArgument(L, 2, 'invalid mode');
    return orFailure(L, () => push(L, openFile(runOf(L), path, mode[1]! + mode[2]!)), path);
  },
  output: chooseDefault('output', 'w'),
  read: onDefault('input', 'read'),
  type(L) {
    const stream = streamOf(argument(L, 1));
    return push(L, stream && (stream.closed ? 'closed file' : 'file'));
  },
  write: onDefault('output', 'write'),
};

export function ioLibrary(run: Run): object {
  return { ...functions, stdout: run.once(consoleHandle), stderr: run.once(consoleHandle) };
}
