import { existsSync } from 'node:fs';
import { Inject, Injectable } from '@nestjs/common';
import type { Batch } from '../../../../libs/flow/batch.js';
import { DomainCategories } from '../../../../libs/lists/categories.js';
import type { Options } from '../../../../libs/options/options.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { LOG, OPTIONS } from '../../../../libs/service/tokens.js';
import { LiveInterfaces } from '../interfaces/live-interfaces.js';

/** ntopng's keys have no dot or slash, as a mistyped path would. */
const KEY = /^[\w-]+$/;

const KEY_NOTICE =
  "-c names no file or folder, and is taken for a key to ntopng's categorisation service, which wiretop does not " +
  'use. Flows get the built-in categories; for your own, give -c a file or folder of domain lists';

function categorise({ records }: Batch, categories: DomainCategories): boolean {
  let changed = false;
  for (const record of records) {
    const category = record.host === null ? undefined : categories.of(record.host);
    if (category === undefined || category === record.category) continue;
    record.category = category;
    changed = true;
  }
  return changed;
}

/** `-c`: the user's lists decide the category of a flow to one of their domains, live and in history. */
@Injectable()
export class CategoriesService {
  constructor(
    @Inject(LiveInterfaces) private readonly interfaces: LiveInterfaces,
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(LOG) private readonly log: Logger,
  ) {}

  async onModuleInit(): Promise<void> {
    const { categorizationKey: path } = this.options;
    if (path === null) return;
    if (KEY.test(path) && !existsSync(path)) return this.log.warn(KEY_NOTICE);
    const categories = await DomainCategories.read(path);
    for (const problem of categories.problems) this.log.warn(problem);
    if (categories.size === 0) this.log.warn(`${path} lists no domains, so flows get the built-in categories`);
    for (const each of this.interfaces.all) {
      each.model.applications.listedCategories = categories.names;
      each.editors.push((batch) => categorise(batch, categories));
    }
  }
}
