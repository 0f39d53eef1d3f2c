// Preloaded into wiretop's processes: adds to their wall clock the milliseconds that the file CLOCK_STEP_FILE holds.
const { readFileSync } = require('node:fs');

const REREAD_MS = 50;
const RealDate = Date;
let step = 0;
let readAt = -Infinity;

function now() {
  if (performance.now() - readAt > REREAD_MS) {
    readAt = performance.now();
    step = Number(readFileSync(process.env.CLOCK_STEP_FILE, 'utf8'));
  }
  return RealDate.now() + step;
}

globalThis.Date = new Proxy(RealDate, {
  construct: (target, args, subclass) => Reflect.construct(target, args.length > 0 ? args : [now()], subclass),
  get: (target, key) => (key === 'now' ? now : target[key]),
});
