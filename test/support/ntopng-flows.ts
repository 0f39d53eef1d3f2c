import { join } from 'node:path';
import Database from 'better-sqlite3';
import { scratchDir } from './cli.js';

/** A new folder with a flow file of ntopng 1.2. Its one flow has 1000 bytes, and starts at 2014-08-04T13:00:10Z. */
export function writeNtopngFlows() {
  const folder = scratchDir();
  const db = new Database(join(folder, '05.sqlite'));
  db.exec(`
    CREATE TABLE flows (ID, vlan_id, cli_ip, cli_port, srv_ip, srv_port, proto, bytes, first_seen, last_seen, duration, json);
    INSERT INTO flows VALUES (1, 0, '10.0.0.1', 40000, '10.0.0.2', 80, 6, 1000, 1407157210, 1407157215, 5, '{}')`);
  db.close();
  return folder;
}
