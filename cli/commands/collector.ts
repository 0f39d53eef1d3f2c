import { runService } from '../../libs/service/run-service.js';
import { startCollector } from '../../services/collector/src/collector.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  usage: '-i ENDPOINT [options]',
  run: (options) => runService('collector', options, startCollector),
});
