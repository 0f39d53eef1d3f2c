import { MapChart, ScatterChart } from 'echarts/charts';
import { GeoComponent } from 'echarts/components';
import { color, type EChartsCoreOption, registerMap, use } from 'echarts/core';
import { feature } from 'topojson-client';
import type { GeometryCollection, Topology } from 'topojson-specification';
import atlas from 'world-atlas/countries-50m.json' with { type: 'json' };
import { formatValue } from '../../core/format.js';
import { type Palette, tooltip } from '../chart-kind.js';

use([MapChart, ScatterChart, GeoComponent]);

interface Place {
  label: string;
  hosts: number;
  bytes: number;
  href?: string;
}

interface World {
  countries: (Place & { code: string })[];
  cities: (Place & { latitude: number; longitude: number })[];
}

const ANTARCTICA = '010';
/** Of the way from land without traffic to the accent colour, for the least traffic. */
const FAINTEST = 0.2;
const DOT_PIXELS = { least: 6, most: 26 };

/** The atlas is drawn on a sphere. On a plane, a ring that crosses 180° would run back across the whole map. */
function unwrap(ring: number[][]): void {
  if (!ring.some(([longitude], at) => at > 0 && Math.abs(longitude - ring[at - 1][0]) > 180)) return;
  for (const point of ring) if (point[0] < 0) point[0] += 360;
}

function registerWorld(): void {
  const topology = atlas as unknown as Topology<{ countries: GeometryCollection<{ name: string }> }>;
  const features = feature(topology, topology.objects.countries).features.filter(({ id }) => id !== ANTARCTICA);
  for (const { id, geometry, properties } of features) {
    // The atlas has ISO's numeric codes, which a locale turns into the two-letter ones. Kosovo has none.
    if (id !== undefined) properties.name = new Intl.Locale(`und-${id}`).region ?? properties.name;
    else if (properties.name === 'Kosovo') properties.name = 'XK';
    if (geometry.type === 'Polygon') geometry.coordinates.forEach(unwrap);
    if (geometry.type === 'MultiPolygon') geometry.coordinates.flat().forEach(unwrap);
  }
  registerMap('world', { type: 'FeatureCollection', features } as Parameters<typeof registerMap>[1]);
}

registerWorld();

/** From 0 to 1 by order of magnitude, since one country often has most of the traffic. */
function logScale(places: Place[]): (place: Place) => number {
  const logs = places.map(({ bytes }) => Math.log1p(bytes));
  const [least, most] = [Math.min(...logs), Math.max(...logs)];
  return ({ bytes }) => (most === least ? 1 : (Math.log1p(bytes) - least) / (most - least));
}

function describe({ data }: { data?: Place }): HTMLElement | string {
  if (!data?.label) return '';
  return tooltip(data.label, [
    ['Traffic', formatValue(data.bytes, 'bytes')],
    ['Hosts', formatValue(data.hosts, 'count')],
  ]);
}

export function option(world: World, palette: Palette, holder: HTMLElement): EChartsCoreOption {
  // Lua writes an empty array as an empty object.
  const [countries, cities] = [Array.from(world.countries), Array.from(world.cities)];
  const [shadeOf, sizeOf] = [logScale(countries), logScale(cities)];
  const regions = countries.map((country) => {
    const areaColor = color.lerp(FAINTEST + (1 - FAINTEST) * shadeOf(country), [palette.line, palette.accent]);
    return { name: country.code, itemStyle: { areaColor } };
  });
  const dots = cities.map((city) => ({
    ...city,
    value: [city.longitude, city.latitude],
    symbolSize: DOT_PIXELS.least + (DOT_PIXELS.most - DOT_PIXELS.least) * sizeOf(city),
  }));
  return {
    tooltip: { formatter: describe },
    geo: {
      map: 'world',
      roam: true,
      scaleLimit: { min: 1, max: 30 },
      aspectScale: 0.85,
      layoutCenter: ['50%', '50%'],
      layoutSize: Math.min(holder.clientWidth, 2.2 * holder.clientHeight),
      itemStyle: { areaColor: palette.line, borderColor: palette.surface, borderWidth: 0.5 },
      emphasis: { disabled: true },
      regions,
    },
    series: [
      {
        type: 'map',
        id: 'countries',
        geoIndex: 0,
        selectedMode: false,
        data: countries.map((country) => ({ ...country, name: country.code, value: country.bytes })),
      },
      {
        type: 'scatter',
        id: 'cities',
        coordinateSystem: 'geo',
        itemStyle: { color: palette.sent, borderColor: palette.surface },
        data: dots,
      },
    ],
  };
}
