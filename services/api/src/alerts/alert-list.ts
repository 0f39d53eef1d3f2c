import { Inject, Injectable } from '@nestjs/common';
import { AlertStore, type Position } from '../../../../libs/alerts/alert-store.js';
import { muteMatcher } from '../../../../libs/alerts/mutes.js';
import type { AlertView } from '../../../../libs/alerts/schemas.js';
import { alertMatcher, type AlertSearch } from '../../../../libs/alerts/search.js';
import { AlertSettings } from '../../../../libs/alerts/settings-store.js';
import type { Scope } from '../../../../libs/contracts/traffic-queries.js';

/** A copy of the stored alerts, brought up to date for each request. Only changes travel, as every page asks each second. */
@Injectable()
export class AlertList {
  private readonly views = new Map<string, AlertView>();
  private position: Position = { generation: '', revision: '0' };
  private mutesJson = '';
  private running: Promise<unknown> = Promise.resolve();
  private next: Promise<void> | null = null;

  constructor(
    @Inject(AlertStore) private readonly store: AlertStore,
    @Inject(AlertSettings) private readonly settings: AlertSettings,
  ) {}

  async find(search: AlertSearch, scope: Scope): Promise<AlertView[]> {
    const matches = alertMatcher(search, scope);
    await this.refresh();
    return [...this.views.values()].filter(matches);
  }

  /** Requests share an update, but never one that began before they came. */
  private refresh(): Promise<void> {
    if (this.next) return this.next;
    const next = this.running.then(() => {
      this.next = null;
      return this.update();
    });
    this.running = next.catch(() => {});
    return (this.next = next);
  }

  private async update(): Promise<void> {
    const [{ position, size, changed }, mutes] = await Promise.all([
      this.store.changesSince(this.position),
      this.settings.activeMutes(),
    ]);
    const isMuted = muteMatcher(mutes);
    if (position.generation !== this.position.generation) this.views.clear();
    for (const { alert, ...own } of changed) this.views.set(alert.id, { ...alert, ...own, muted: isMuted(alert) });
    this.position = position;
    if (JSON.stringify(mutes) !== this.mutesJson) {
      this.mutesJson = JSON.stringify(mutes);
      for (const view of this.views.values()) view.muted = isMuted(view);
    }
    if (this.views.size === size) return;
    const kept = new Set(await this.store.ids());
    for (const id of this.views.keys()) if (!kept.has(id)) this.views.delete(id);
  }
}
