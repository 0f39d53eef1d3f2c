import { isDeepStrictEqual } from 'node:util';
import { LRUCache } from 'lru-cache';
import { FORGET_EXPORTER_SECONDS, MAX_EXPORTERS } from '../../../../libs/exports/limits.js';
import { Template, type TemplateDefinition } from '../../../../libs/exports/template.js';
import type { Domain } from './domain.js';
import { Router } from './router.js';

/** Over all routers. Each template counts for `TEMPLATE_OVERHEAD` fields more than it has. */
export const MAX_KEPT_FIELDS = 1_000_000;
const TEMPLATE_OVERHEAD = 16;
/** While the table is full, a router that has been silent for this long makes room. */
const CROWDED_SILENCE_SECONDS = 3600;

/** The routers that are known, and their templates, of which the least recently used give way. */
export class Routers {
  /** Something that is kept across restarts has changed. */
  hasNews = false;
  private readonly byAddress = new Map<string, Router>();
  private nextSerial = 1;
  private readonly templates = new LRUCache<Template, Domain>({
    maxSize: MAX_KEPT_FIELDS,
    sizeCalculation: (_, { definition }) => definition.fields.length + TEMPLATE_OVERHEAD,
    dispose: (domain, { definition }) => domain.templates.delete(definition.id),
  });

  get all(): Router[] {
    return [...this.byAddress.values()];
  }

  /** Null if there are too many. */
  at(address: string, now: number): Router | null {
    const known = this.byAddress.get(address);
    if (known || this.byAddress.size >= MAX_EXPORTERS) return known ?? null;
    const router = new Router(address, this.nextSerial++, now);
    this.byAddress.set(address, router);
    return router;
  }

  template(domain: Domain, id: number): Template | undefined {
    const template = domain.templates.get(id);
    // Marks it as used.
    if (template) this.templates.get(template);
    return template;
  }

  /** Adds a template, or replaces the one with its id. */
  define(domain: Domain, definition: TemplateDefinition): void {
    const known = this.template(domain, definition.id);
    if (known && isDeepStrictEqual(known.definition, definition)) return;
    if (known) this.templates.delete(known);
    const template = new Template(definition);
    domain.templates.set(definition.id, template);
    this.templates.set(template, domain);
    this.hasNews = true;
  }

  expire(now: number): void {
    const isFull = this.byAddress.size >= MAX_EXPORTERS;
    for (const router of this.byAddress.values()) {
      const silence = now - (router.lastHeard || router.knownSince);
      const isOfLittleUse = silence > CROWDED_SILENCE_SECONDS || router.domains.length === 0;
      if (silence > FORGET_EXPORTER_SECONDS || (isFull && isOfLittleUse)) this.forget(router);
    }
  }

  private forget(router: Router): void {
    this.byAddress.delete(router.address);
    for (const { templates } of router.domains) {
      for (const template of templates.values()) this.hasNews = this.templates.delete(template) || this.hasNews;
    }
  }
}
