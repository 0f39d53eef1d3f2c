import type { SourceInfo } from '../../../../libs/flow/batch.js';
import { UserError } from '../../../../libs/runtime/errors.js';
import type { OpenSource, SourceContext } from '../source.js';
import { CapSource } from './cap-source.js';
import { networksOf } from './link-watch.js';
import { RingSource } from './ring/ring-source.js';

/** The system calls and structures in linux/ are laid out for these. */
const RING_ARCHITECTURES = ['x64', 'arm64'];

/** Opens an interface, and loads all that capture needs, so that the caller can give up root afterwards. */
export async function openLiveSource({ name }: { name: string }, context: SourceContext): Promise<OpenSource> {
  const { capture } = context.options;
  const hasRing = process.platform === 'linux' && RING_ARCHITECTURES.includes(process.arch);
  if (capture === 'ring' && !hasRing) {
    throw new UserError('the capture ring needs Linux on x86-64 or ARM64. Use --capture libpcap.');
  }
  const source: SourceInfo = { name, type: 'live', ...context.identity, networks: networksOf(name), expires: true };
  return hasRing && capture !== 'libpcap' ? RingSource.open(source, context) : new CapSource(source, context);
}
