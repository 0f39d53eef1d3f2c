import type { FlowDetails, LearntName } from '../../../../libs/flow/details.js';
import { type Confidence, UNKNOWN_PROTOCOL } from '../../../../libs/flow/record.js';
import type { Verdict } from './classifier.js';
import { categoryOfProtocol, type Service, serviceOfDomain } from './domains/index.js';
import { Memo } from './memo.js';

export const MAX_LEARNT_NAMES = 16;
const MAX_REMEMBERED_HOSTS = 4096;

const services = new Memo<string, Service | null>(MAX_REMEMBERED_HOSTS);

/** A verdict without host or details, made once and shared by every flow that it fits. */
export function sharedVerdict(l7: string, confidence: Confidence, app: string | null = null): Verdict {
  const findings = new Findings(l7);
  if (app !== null) findings.setApp(app);
  findings.confidence = confidence;
  return findings;
}

/** What has been found out about one flow. It outlives the inspection, so it never points into a packet. */
export class Findings implements Verdict {
  l7: string;
  app: string | null = null;
  category: string | null;
  confidence: Confidence = 'dpi';
  host: string | null = null;
  details: FlowDetails | null = null;

  constructor(l7: string) {
    this.l7 = l7;
    this.category = l7 === UNKNOWN_PROTOCOL ? null : categoryOfProtocol(l7);
  }

  setProtocol(l7: string): void {
    this.l7 = l7;
    if (this.app === null) this.category = categoryOfProtocol(l7);
  }

  setApp(app: string, category: string | null = categoryOfProtocol(app)): void {
    this.app = app === this.l7 ? null : app;
    this.category = category ?? this.category;
  }

  /** `name` is in lower case. The service that owns it becomes the app. */
  setHost(name: string): void {
    if (name === '' || name === this.host) return;
    this.host = name;
    this.setAppByDomain(name);
  }

  setAppByDomain(name: string): boolean {
    let service = services.get(name);
    if (service === undefined) service = services.set(name, serviceOfDomain(name));
    if (service) this.setApp(service.app, service.category);
    return service !== null;
  }

  /** The details, made on first use. */
  get detail(): FlowDetails {
    return (this.details ??= {});
  }

  setExtra(label: string, value: string): void {
    (this.detail.extra ??= {})[label] = value;
  }

  addRisk(risk: string): void {
    const risks = (this.detail.risks ??= []);
    if (!risks.includes(risk)) risks.push(risk);
  }

  /** Keeps the latest {@link MAX_LEARNT_NAMES}, one for each address. */
  learnName(ip: string, name: string, source: LearntName['source']): void {
    if (name === '') return;
    const names = (this.detail.names ??= []);
    const known = names.findIndex((entry) => entry.ip === ip);
    if (known >= 0) names[known] = { ip, name, source };
    else if (names.push({ ip, name, source }) > MAX_LEARNT_NAMES) names.shift();
  }
}
