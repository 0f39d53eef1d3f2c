// npm runs this before it packs, and when it installs from git. It builds, or says why it cannot.
import { giveUp } from './setup/project.js';

function hasBuildTools() {
  try {
    return Boolean(import.meta.resolve('esbuild'));
  } catch {
    return false;
  }
}

if (!hasBuildTools()) {
  // npm hands --global on to its install in the temporary clone, which so gets none of the packages.
  giveUp(
    process.env.npm_config_global === 'true'
      ? 'npm cannot build a package while it installs with --global. Run "npm pack GIT_URL", then install the file that it names.'
      : 'the packages that build wiretop are missing. Run "npm run setup" first.',
  );
}
await import('./build.js');
