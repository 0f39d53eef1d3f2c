import { runService } from '../../libs/service/run-service.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  usage: '[options]',
  run: (options) =>
    runService('historian', options, async (...args) =>
      (await import('../../services/historian/src/start-historian.js')).startHistorian(...args),
    ),
});
