import { listDevices } from '../../../../libs/net/devices.js';
import { messageOf, UserError } from '../../../../libs/runtime/errors.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { ANY_DEVICE, readLink, type Link } from './linux/link.js';

const CHECK_MS = 500;
const ADDRESS_CHECK_MS = 10_000;

export function existingLink(name: string): Link {
  const link = readLink(name);
  if (!link) throw new UserError(`there is no interface named "${name}". Choose one that --help lists.`);
  return link;
}

/** The interface's own addresses, with their prefix lengths. */
export function networksOf(name: string): string[] {
  return listDevices().flatMap((device) => (name === ANY_DEVICE || device.name === name ? device.networks : []));
}

/** Calls `onChange` when the interface's addresses change. Returns a function that stops it. */
export function watchNetworks(name: string, known: string[], onChange: (networks: string[]) => void): () => void {
  const timer = setInterval(() => {
    const networks = networksOf(name);
    // A link that is down lists none, and its hosts stay as local as they were.
    if (networks.length > 0 && networks.join() !== known.join()) onChange((known = networks));
  }, ADDRESS_CHECK_MS);
  return () => clearInterval(timer);
}

/** Follows an interface through going down, losing its carrier, and being removed and made again. */
export class LinkWatch {
  /** What keeps packets from arriving now. */
  problems: string[] = [];
  private timer: NodeJS.Timeout | undefined;

  /**
   * `attached` is the link that capture is bound to, if any. `attach` binds it to one that is up, and is tried again if
   * it throws. The kernel itself resumes capture on a link that was only down.
   */
  constructor(
    private readonly name: string,
    private attached: Link | null,
    private readonly attach: (link: Link) => void,
    private readonly log: Logger,
  ) {}

  start(): void {
    this.check();
    this.timer = setInterval(() => this.check(), CHECK_MS);
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private check(): void {
    const problem = this.diagnose();
    if (problem === (this.problems[0] ?? null)) return;
    this.problems = problem ? [problem] : [];
    if (problem) this.log.warn(problem);
    else this.log.info(`${this.name} is up again.`);
  }

  private diagnose(): string | null {
    const { name } = this;
    const link = readLink(name);
    if (!link) return `${name} is gone. Capture resumes when it is back.`;
    if (!link.up) return `${name} is down. Capture resumes when it is up.`;
    if (link.index !== this.attached?.index) {
      if (this.attached && link.hardware !== this.attached.hardware) {
        return `${name} is now another kind of interface. Restart wiretop to capture on it.`;
      }
      try {
        this.attach(link);
      } catch (error) {
        return `capture cannot resume on ${name}: ${messageOf(error)}.`;
      }
      this.attached = link;
    }
    return link.carrier ? null : `${name} has no carrier. Check its cable or its peer.`;
  }
}
