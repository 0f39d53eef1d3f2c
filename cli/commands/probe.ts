import { runService } from '../../libs/service/run-service.js';
import { startProbe } from '../../services/probe/src/probe.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  usage: '-i SOURCE --zmq ENDPOINT [options]',
  run: (options) => runService('probe', options, startProbe),
});
