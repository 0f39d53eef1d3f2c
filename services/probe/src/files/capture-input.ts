import { UserError } from '../../../../libs/runtime/errors.js';
import { describeLinkType } from '../decode/link-types.js';
import { Packet, type QueuedFrameSink } from '../decode/packet.js';
import { openByteSource, type ByteSource } from './byte-source.js';
import { openContent, type Content } from './content.js';
import { isCapture, notCaptureMessage, parserFor } from './formats.js';
import { filterWrapper, type SinkWrapper } from './link-filter.js';
import { readList, type ListEntry } from './list-file.js';
import { DamageError, RecordSplitter, UnsupportedLinkError, type CaptureSink } from './parser.js';

/** So many of a list's files are opened at once, while the process still has its privileges. */
export const MAX_OPEN_AHEAD = 512;
/** So much of a file is parsed when it is opened, to find faults early. */
const CHECKED_BYTES = 16 * 1024;

export interface InputOptions {
  packetFilter: string | null;
  /** Told of each fault that reading goes on after. */
  warn(message: string): void;
}

interface ListedFile extends ListEntry {
  source: ByteSource | null;
}

/** A capture file, a pipe or a list of files, told apart by content. */
export class CaptureInput {
  /** Some of the input could not be read because it contradicts its format. */
  isDamaged = false;
  private listed: ListedFile[] | null = null;
  private current: ByteSource;
  private finishedFiles = 0;
  private isStopped = false;

  private constructor(
    private readonly source: ByteSource,
    private readonly wrap: SinkWrapper,
    private readonly warn: (message: string) => void,
  ) {
    this.current = source;
  }

  /** Throws a UserError for a file that cannot be used. A pipe may stay silent for long, so `read` judges it. */
  static async open(path: string, options: InputOptions): Promise<CaptureInput> {
    const wrap = await filterWrapper(options.packetFilter);
    const input = new CaptureInput(openByteSource(path), wrap, options.warn);
    try {
      if (input.source.size !== null) await input.check();
      return input;
    } catch (error) {
      input.close();
      throw error;
    }
  }

  get isSingleFile(): boolean {
    return this.source.size !== null && !this.listed;
  }

  /** From 0 to 1, or null for a pipe. */
  get progress(): number | null {
    const { size, position } = this.current;
    return size ? Math.min(1, (this.finishedFiles + position / size) / (this.listed?.length ?? 1)) : null;
  }

  /** Passes on every frame, waiting for `pace` after each chunk, then closes. Gives false if it was stopped. */
  async read(target: QueuedFrameSink, pace: () => Promise<void>): Promise<boolean> {
    try {
      if (!this.listed) {
        await this.withContent(this.source, (content) =>
          isCapture(content.head) ? this.readCapture(content, target, pace) : this.openList(content),
        );
      }
      if (this.listed) await this.readListed(this.listed, target, pace);
      return !this.isStopped;
    } finally {
      this.close();
    }
  }

  stop(): void {
    this.isStopped = true;
    this.current.interrupt();
  }

  /** For an input that is not going to be read. */
  close(): void {
    this.source.close();
    for (const file of this.listed ?? []) file.source?.close();
  }

  private async check(): Promise<void> {
    await this.withContent(this.source, async (content) => {
      if (!isCapture(content.head)) return this.openList(content);
      const nowhere = this.wrap({ frame: new Packet(), take() {}, drain() {} });
      try {
        parserFor(content.head, nowhere).parse(content.head.subarray(0, CHECKED_BYTES), 0);
      } catch (error) {
        // Damage is reported by the real pass, after the packets before it.
        if (!(error instanceof DamageError)) throw error;
      }
    });
  }

  private async withContent(source: ByteSource, use: (content: Content) => Promise<void>): Promise<void> {
    let content: Content | undefined;
    try {
      content = await openContent(source);
      if (!this.isStopped) await use(content);
    } catch (error) {
      throw explained(source.name, error);
    } finally {
      await content?.rest.return();
    }
  }

  private async openList(content: Content): Promise<void> {
    const entries = await readList(this.source.name, content);
    this.listed = entries.map((entry, index) => ({ ...entry, source: index < MAX_OPEN_AHEAD ? tryOpen(entry) : null }));
  }

  private async readListed(files: ListedFile[], target: QueuedFrameSink, pace: () => Promise<void>): Promise<void> {
    let captures = 0;
    for (const [index, file] of files.entries()) {
      if (this.isStopped) return;
      try {
        this.current = file.source ??= openByteSource(file.path);
        this.finishedFiles = index;
        await this.withContent(this.current, (content) => {
          if (!isCapture(content.head)) throw new UserError(notCaptureMessage(file.path, content.head));
          return this.readCapture(content, target, pace);
        });
        captures++;
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        this.warn(`${this.source.name}:${file.line}: skipped: ${error.message}`);
      } finally {
        file.source?.close();
        file.source = null;
      }
    }
    if (captures === 0) throw new UserError(`no file that ${this.source.name} lists could be read. Check the list.`);
  }

  private async readCapture(
    { head, rest }: Content,
    target: QueuedFrameSink,
    pace: () => Promise<void>,
  ): Promise<void> {
    const { name } = this.current;
    const sink: CaptureSink = this.wrap(target);
    const parser = parserFor(head, sink);
    const splitter = new RecordSplitter(parser, sink);
    try {
      splitter.feed(head);
      await pace();
      for await (const chunk of rest) {
        if (this.isStopped) break;
        splitter.feed(chunk);
        await pace();
      }
      if (splitter.isInsideRecord && !this.isStopped) {
        this.warn(`${name} is cut off in the middle of a record; its ${parser.packets} whole packets are counted.`);
      }
    } catch (error) {
      if (!(error instanceof DamageError)) throw error;
      this.isDamaged = true;
      this.warn(`${name} is damaged after ${parser.packets} packets: ${error.message}. The rest is not counted.`);
    }
    for (const linkType of parser.undecodedLinks) {
      this.warn(`${name} has packets of ${describeLinkType(linkType)}, which is not decoded; they count as "other".`);
    }
  }
}

/** A failure is reported when the file's turn comes. */
function tryOpen(entry: ListEntry): ByteSource | null {
  try {
    return openByteSource(entry.path);
  } catch {
    return null;
  }
}

function explained(name: string, error: unknown): unknown {
  if (error instanceof DamageError) return new UserError(`${name} is damaged: ${error.message}. Get a sound copy.`);
  if (!(error instanceof UnsupportedLinkError)) return error;
  return new UserError(
    `${name} has ${describeLinkType(error.linkType)}, which is not supported. Capture on an Ethernet, IP or cooked link.`,
  );
}
