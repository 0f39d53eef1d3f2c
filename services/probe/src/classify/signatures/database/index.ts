import { cassandra } from './cassandra.js';
import { clusters } from './clusters.js';
import { keyValue } from './key-value.js';
import { mongodb } from './mongodb.js';
import { mysql } from './mysql.js';
import { oracle } from './oracle.js';
import { postgresql } from './postgresql.js';
import { tds } from './tds.js';

export const DATABASE = [cassandra, clusters, keyValue, mongodb, mysql, oracle, postgresql, tds].flat();
