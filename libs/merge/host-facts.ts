import type { DeviceView, DEVICE_SORTS, Places, Reputation } from '../contracts/host-queries.js';
import type { DeviceQuery, Page } from '../contracts/traffic-queries.js';
import { MAX_CITIES, cityKey } from '../traffic/places.js';
import { selectPage, type SortKeys } from '../traffic/select-page.js';
import { firstRows, MAX_MERGE_DEPTH, type FanOut } from './fan-out.js';
import { addUp, byBytes, joinBy, joinFields, spanOf } from './sums.js';

const DEVICE_KEYS: SortKeys<DeviceView, (typeof DEVICE_SORTS)[number]> = {
  bytes: (device) => device.bytes,
  first: (device) => device.first,
  last: (device) => device.last,
  mac: (device) => device.mac,
  name: (device) => device.name?.toLowerCase() ?? null,
  vendor: (device) => device.vendor?.toLowerCase() ?? null,
  os: (device) => device.os,
};

function joinDevices(same: DeviceView[]): DeviceView {
  const addresses = joinBy(
    same.flatMap((device) => device.addresses),
    ({ key }) => key,
    (seen) => ({ ...seen[0], ...spanOf(seen), inMemory: seen.some(({ inMemory }) => inMemory) }),
  );
  return {
    ...joinFields(same, ['sent', 'received', 'bytes']),
    ...spanOf(same),
    router: same.some(({ router }) => router),
    addresses: addresses.sort((a, b) => b.last - a.last),
    ethertypes: [...new Set(same.flatMap(({ ethertypes }) => ethertypes))],
  };
}

export async function mergedDevices(parts: FanOut, query: DeviceQuery): Promise<Page<DeviceView>> {
  const pages = await parts.each((ask) => firstRows(MAX_MERGE_DEPTH, (page) => ask('devices', { ...query, ...page })));
  const all = pages.flatMap(({ items }) => items);
  return selectPage(
    joinBy(all, ({ mac }) => mac, joinDevices),
    () => true,
    DEVICE_KEYS,
    query,
  );
}

/** A host counts once for each interface that has it. */
export function joinPlaces(all: Places[]): Places {
  const join = <Place extends Places['unplaced']>(places: Place[], keyOf: (place: Place) => string): Place[] =>
    joinBy(places, keyOf, (same) => joinFields(same, ['hosts', 'bytes'])).sort(byBytes);
  const countries = all.flatMap((places) => places.countries);
  const cities = all.flatMap((places) => places.cities);
  return {
    countries: join(countries, ({ code }) => code),
    cities: join(cities, cityKey).slice(0, MAX_CITIES),
    unplaced: addUp(all.map(({ unplaced }) => unplaced)),
  };
}

/** Of lists with one name, a failing one is shown. */
export function joinReputations(all: Reputation[]): Reputation {
  const lists = all.flatMap((each) => each.lists);
  return {
    httpbl: all.some(({ httpbl }) => httpbl),
    lists: joinBy(
      lists,
      ({ name }) => name,
      (same) => same.find(({ failing }) => failing) ?? same[0],
    ),
  };
}
