// Installs and builds whatever is missing. With --tests, that includes the tools that the tests need.
import { setUp } from './setup/set-up.js';

setUp({ tests: process.argv.includes('--tests') });
