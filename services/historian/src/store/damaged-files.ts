import { existsSync } from 'node:fs';
import { Inject, Injectable } from '@nestjs/common';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { Health } from '../../../../libs/service/health.js';
import { LOG } from '../../../../libs/service/tokens.js';
import { isLasting } from './unreadable.js';

const MAX_REMEMBERED = 100;
const MAX_SHOWN = 3;

/** Shows the damaged files that writing, searching or loading has met, until someone moves them away. */
@Injectable()
export class DamagedFiles {
  private readonly descriptions = new Set<string>();

  constructor(
    @Inject(Health) health: Health,
    @Inject(LOG) private readonly log: Logger,
  ) {
    health.warn(() => this.problem());
  }

  /** `description` is `PATH: REASON`. */
  note(description: string): void {
    if (!isLasting(description) || this.descriptions.has(description) || this.descriptions.size >= MAX_REMEMBERED)
      return;
    this.descriptions.add(description);
    this.log.warn(`skipping the history file ${description}`);
  }

  private problem(): string | null {
    for (const description of this.descriptions) {
      const path = /^.*?\.sqlite[^:]*/s.exec(description)?.[0];
      if (!path || !existsSync(path)) this.descriptions.delete(description);
    }
    const all = [...this.descriptions];
    const more = all.length > MAX_SHOWN ? `; and ${all.length - MAX_SHOWN} more` : '';
    return all.length === 0 ? null : `history files cannot be read: ${all.slice(0, MAX_SHOWN).join('; ')}${more}`;
  }
}
