import { CacheService } from './cache.js';
import { FeaturesService } from './features.js';
import { NetworkService } from './network.js';
import { RestService } from './rest.js';
import { RrdService } from './rrd.js';
import { SqliteService } from './sqlite.js';
import { ZmqService } from './zmq.js';

export const HOST_SERVICE_CLASSES = [
  CacheService,
  FeaturesService,
  NetworkService,
  RestService,
  RrdService,
  SqliteService,
  ZmqService,
];
