// `npm start`: sets up, then becomes wiretop in this same process, so that signals reach it.
import { join } from 'node:path';
import { ROOT } from './setup/project.js';
import { setUp } from './setup/set-up.js';

setUp({ tests: false });
// npm runs scripts in the package's folder; paths in the arguments are meant from where it was called.
process.chdir(process.env.INIT_CWD ?? '.');
process.argv[1] = join(ROOT, 'bin/wiretop.js');
await import('../bin/wiretop.js');
