// Scores `wiretop read` on the public captures in the given folder, and fails if a score is below its floor.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

/** In percent. */
const FLOORS = {
  edge: { totals: 100, exact: 100, protocol: 100, application: 100, host: 100 },
  pcapng: { totals: 100 },
  apps: { totals: 100, protocol: 85, application: 75, host: 97 },
};

const [shared] = process.argv.slice(2);
for (const [folder, floors] of Object.entries(FLOORS)) {
  const args = [join(shared, 'tools/score-captures.mjs'), join(shared, 'captures', folder)];
  const line = execFileSync(process.execPath, args, { encoding: 'utf8' }).trim().split('\n').at(-1);
  console.log(`${folder}: ${line}`);
  const scores = JSON.parse(line);
  for (const [name, floor] of Object.entries(floors)) {
    if (scores[name] >= floor) continue;
    console.error(`${folder}: ${name} is ${scores[name]}, below ${floor}`);
    process.exitCode = 1;
  }
}
