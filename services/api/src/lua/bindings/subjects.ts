// Every file of bindings, in the order of the reference.
import { activity } from './activity.js';
import { aggregations } from './aggregations.js';
import { alerts } from './alerts.js';
import { applications } from './applications.js';
import type { Subject } from './binding.js';
import { cache } from './cache.js';
import { files } from './files.js';
import { flows } from './flows.js';
import { historical } from './historical.js';
import { hostFacts } from './host-facts.js';
import { hosts } from './hosts.js';
import { interfaces } from './interfaces.js';
import { network } from './network.js';
import { pages } from './pages.js';
import { rrd } from './rrd.js';
import { sqlite } from './sqlite.js';
import { system } from './system.js';
import { users } from './users.js';

export const SUBJECTS: Subject[] = [
  pages,
  interfaces,
  hosts,
  hostFacts,
  flows,
  applications,
  aggregations,
  activity,
  alerts,
  historical,
  files,
  cache,
  sqlite,
  rrd,
  users,
  network,
  system,
];
