import { Counter, Gauge, type Registry } from 'prom-client';

/** Where a service's features say what is wrong and what they have counted. It feeds `/readyz`, `/metrics` and the System page. */
export class Health {
  private readonly checks: { check: () => string | null; blocksReadiness: boolean }[] = [];
  private readonly readers = new Map<string, () => number>();

  constructor(
    private readonly service: string,
    private readonly metrics: Registry,
  ) {}

  /** `check` gives the reason why the service cannot do its job, or null. */
  require(check: () => string | null): void {
    this.checks.push({ check, blocksReadiness: true });
  }

  /** Like `require`, for what a user should see although the service is still ready. */
  warn(check: () => string | null): void {
    this.checks.push({ check, blocksReadiness: false });
  }

  /** Shows a number. Put the unit in the name, and end it in `_total` if it only rises. */
  figure(name: string, help: string, read: () => number): void {
    this.readers.set(name, read);
    const settings = { name: `wiretop_${this.service}_${name}`, help, registers: [this.metrics] };
    const Kind = name.endsWith('_total') ? Counter : Gauge;
    const metric: Counter | Gauge = new Kind({
      ...settings,
      collect(): void {
        metric.reset();
        metric.inc(read());
      },
    });
  }

  /** Shows figures that are each a sum over `parts`, such as the interfaces. */
  sums<Part>(parts: () => Iterable<Part>, figures: [name: string, help: string, read: (part: Part) => number][]): void {
    for (const [name, help, read] of figures) {
      this.figure(name, help, () => [...parts()].reduce((total, part) => total + read(part), 0));
    }
  }

  blockers(): string[] {
    return this.checks.flatMap(({ check, blocksReadiness }) => (blocksReadiness ? (check() ?? []) : []));
  }

  problems(): string[] {
    return this.checks.flatMap(({ check }) => check() ?? []);
  }

  figures(): Record<string, number> {
    return Object.fromEntries([...this.readers].map(([name, read]) => [name, read()]));
  }
}
