/** Far above the names that probes use; it bounds what a faulty exporter can add. */
export const MAX_APPLICATIONS = 2048;
const OVERFLOW = 'Other';

export class ApplicationTotals {
  packets = 0;
  bytes = 0;
  flows = 0;
  category: string | null = null;

  constructor(readonly name: string) {}
}

/** An interface's traffic by application, since it started. */
export class Applications {
  private readonly byName = new Map<string, ApplicationTotals>();

  /** Categories from the user's lists. They describe a domain, and so yield to an application's own. */
  listedCategories: ReadonlySet<string> = new Set();

  noteCategory(totals: ApplicationTotals, category: string | null): void {
    if (totals.category === null || this.listedCategories.has(totals.category)) totals.category = category;
  }

  of(name: string): ApplicationTotals {
    let totals = this.byName.get(name);
    if (totals) return totals;
    if (this.byName.size >= MAX_APPLICATIONS && name !== OVERFLOW) return this.of(OVERFLOW);
    this.byName.set(name, (totals = new ApplicationTotals(name)));
    return totals;
  }

  /** Largest first. */
  list(): ApplicationTotals[] {
    const used = [...this.byName.values()].filter((totals) => totals.bytes > 0 || totals.packets > 0);
    return used.sort((a, b) => b.bytes - a.bytes || a.name.localeCompare(b.name));
  }
}
