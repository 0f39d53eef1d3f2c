import { MalformedExport } from '../../../../libs/exports/bytes.js';
import { formatOf, type ExportHeader } from '../../../../libs/exports/header.js';
import { readMessage, type Message } from '../../../../libs/exports/message.js';
import { netflow5Header, readNetflow5 } from '../../../../libs/exports/netflow5.js';
import { Observation } from '../../../../libs/exports/observation.js';
import { readFlowSet, readOptionSet } from '../../../../libs/exports/records.js';
import { openSflow, readSflow } from '../../../../libs/exports/sflow.js';
import type { Template } from '../../../../libs/exports/template.js';
import { LOOKAHEAD } from './conversations.js';
import { HeldSets, type ArrivedSet } from './held-sets.js';
import type { Normaliser, Origin } from './normaliser.js';
import { MAX_DOMAINS, type Router } from './router.js';
import type { Routers } from './routers.js';

/** An sFlow agent that names itself so is known by the address that it sends from. */
const ANONYMOUS_AGENT = /^(127\.|0\.0\.0\.0$|::1?$)/;

/** Reads datagrams of every format, and passes their records on. */
export class DatagramReader {
  readonly held = new HeldSets();
  private readonly seen = new Observation();
  /** Of the records that are being read. */
  private origin: Origin | null = null;
  private readonly take = (seen: Observation): void => this.normaliser.take(this.origin as Origin, seen);
  private readonly group = Array.from({ length: LOOKAHEAD }, () => new Observation());
  private readonly takeGroup = (count: number): void => {
    this.normaliser.expect(this.group, count);
    for (let index = 0; index < count; index++) this.take(this.group[index]);
  };
  /** Who is to answer for the datagram that is being read. */
  private router: Router | null = null;

  constructor(
    private readonly routers: Routers,
    private readonly normaliser: Pick<Normaliser, 'take' | 'expect'>,
  ) {}

  /** Returns false if there is no room for another router. A malformed datagram is counted on its router. */
  read(data: Buffer, sender: string, now: number): boolean {
    this.router = null;
    try {
      const format = formatOf(data);
      if (format === 'NetFlow v5') this.readNetflow5(data, sender, now);
      else if (format === 'sFlow v5') this.readSflow(data, sender, now);
      else this.readMessage(data, readMessage(data, format === 'IPFIX'), sender, now);
    } catch (error) {
      countFault(this.router ?? this.hear(sender, now), error);
    }
    return this.router !== null;
  }

  private hear(address: string, now: number): Router | null {
    const router = (this.router = this.routers.at(address, now));
    if (!router) return null;
    router.counts.datagrams++;
    router.lastHeard = now;
    return router;
  }

  private begin(data: Buffer, header: ExportHeader, address: string, now: number): Origin | null {
    const router = this.hear(address, now);
    if (!router) return null;
    const domain = router.domain(header.format, header.domain);
    if (!domain) throw new MalformedExport(`domain ${header.domain} is one more than the limit of ${MAX_DOMAINS}`);
    router.clockSkew = header.time - now;
    return (this.origin = { router, domain, header, arrival: now, data, templateId: 0 });
  }

  private readNetflow5(data: Buffer, sender: string, now: number): void {
    const header = netflow5Header(data);
    const origin = this.begin(data, header, sender, now);
    if (!origin) return;
    origin.domain.sequence.note(header.sequence, header.count);
    readNetflow5(data, header, this.seen, this.take);
  }

  private readSflow(data: Buffer, sender: string, now: number): void {
    const datagram = openSflow(data, now);
    const { header, agent } = datagram;
    const origin = this.begin(data, header, agent === null || ANONYMOUS_AGENT.test(agent) ? sender : agent, now);
    if (!origin) return;
    origin.domain.sequence.note(header.sequence, 1);
    readSflow(datagram, this.seen, this.take);
  }

  /** Templates come first, then options, then flows, whatever their order in the datagram. */
  private readMessage(data: Buffer, { header, templates, sets }: Message, sender: string, now: number): void {
    const origin = this.begin(data, header, sender, now);
    if (!origin) return;
    const { router, domain } = origin;
    for (const definition of templates) this.routers.define(domain, definition);
    const early = templates.flatMap(({ id }) => this.held.release(router, domain, id));
    const fresh = sets.map((set) => ({ set, domain, header, arrival: now }));
    this.readSets(router, early, true);
    const optionCount = this.readSets(router, fresh, true);
    this.readSets(router, early, false);
    const count = optionCount + this.readSets(router, fresh, false);
    const step = Number.isNaN(count) ? null : count;
    domain.sequence.note(header.sequence, header.format === 'IPFIX' ? step : 1);
  }

  /** Reads the sets of one kind, and returns their number of records: NaN if some could not be counted. */
  private readSets(router: Router, sets: ArrivedSet[], options: boolean): number {
    let count = 0;
    for (const arrived of sets) {
      const template = this.routers.template(arrived.domain, arrived.set.templateId);
      if (template?.definition.isOptions === options) count += this.readSet(router, arrived, template);
      else if (!template && !options) {
        this.held.hold(router, arrived);
        count = NaN;
      }
    }
    return count;
  }

  /** A set that is broken inside does not stop the others. */
  private readSet(router: Router, { set, domain, header, arrival }: ArrivedSet, template: Template): number {
    try {
      if (!template.definition.isOptions) {
        this.origin = { router, domain, header, arrival, data: set.data, templateId: set.templateId };
        const { group, takeGroup } = this;
        return readFlowSet(set, template, { header, bootTime: domain.bootTime, group, takeGroup });
      }
      const options = readOptionSet(set, template);
      for (const option of options) {
        if (domain.learn(option)) this.routers.hasNews = true;
        if (router.namePort(option.port, option.portName)) this.routers.hasNews = true;
      }
      return options.length;
    } catch (error) {
      countFault(router, error);
      return NaN;
    }
  }
}

function countFault(router: Router | null, error: unknown): void {
  if (!(error instanceof MalformedExport)) throw error;
  if (!router) return;
  router.counts.malformed++;
  router.lastFault = error.message;
}
