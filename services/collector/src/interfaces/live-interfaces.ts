import { QueryError } from '../../../../libs/contracts/query-error.js';
import { PackagedGeo } from '../../../../libs/geo/geo.js';
import type { Options } from '../../../../libs/options/options.js';
import type { InterfaceRegistry } from '../../../../libs/redis/interface-registry.js';
import { collectorSources } from './collector-sources.js';
import { LiveInterface } from './live-interface.js';

/** The interfaces that this collector owns. */
export class LiveInterfaces {
  private constructor(readonly all: readonly LiveInterface[]) {}

  /** Ids are asked for one by one, so that new interfaces are numbered in the order of `-i`. */
  static async create(options: Options, registry: InterfaceRegistry): Promise<LiveInterfaces> {
    const geo = new PackagedGeo(options.cityDatabase);
    geo.loadCities();
    const all: LiveInterface[] = [];
    for (const source of collectorSources(options)) {
      all.push(new LiveInterface(await registry.idOf(source.name), source, options, geo));
    }
    return new LiveInterfaces(all);
  }

  get(id: number): LiveInterface {
    const found = this.all.find((candidate) => candidate.id === id);
    if (!found) throw new QueryError('not-found', `this collector has no interface ${id}`);
    return found;
  }

  /** An interface without a label takes the name that its probe announces, unless another would have it too. */
  settleNames(): void {
    const wish = ({ source, announcedName }: LiveInterface): string =>
      source.labelled ? source.name : (announcedName ?? source.name);
    const wishes = this.all.map(wish);
    this.all.forEach((each, index) => {
      const isUnique = wishes.indexOf(wishes[index]) === wishes.lastIndexOf(wishes[index]);
      each.name = isUnique ? wishes[index] : each.source.name;
    });
  }
}
